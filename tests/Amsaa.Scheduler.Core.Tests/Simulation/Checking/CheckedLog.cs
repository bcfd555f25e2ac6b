using System.Text.Json;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Checking;

/// <summary>The checker's own reading of a log, by the documented format. It throws if a rule is broken.</summary>
internal sealed class CheckedLog
{
    // As in every simulated portfolio.
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(2);

    private readonly HashSet<string> _acceptedReports = [];
    private readonly HashSet<string> _heldProjects = [];
    private readonly HashSet<string> _declinedProjects = [];
    private readonly Dictionary<(string Project, string Task), bool> _results = [];
    private readonly Dictionary<string, (DateTimeOffset At, DateTimeOffset DownUntil)> _labs = [];
    private JsonElement _portfolio;
    private DateTimeOffset _start;
    private DateTimeOffset _recordedAt;
    private long _version;
    private long _lastNews;
    private long _lastDecision;

    public List<CheckedAttempt> Attempts { get; } = [];

    /// <summary>By id, whether they were accepted or rejected.</summary>
    public Dictionary<string, JsonElement> Reports { get; } = [];

    public List<CheckedAttempt> Running => Attempts.FindAll(attempt => attempt.IsRunning);

    public bool HasUnansweredNews => _lastNews > _lastDecision;

    public IEnumerable<string> OpenProjects => _portfolio.Items("projects")
        .Select(project => project.Text("id"))
        .Where(project => NextTaskOf(project) is not null);

    public string[] ProjectsToResume => [.. OpenProjects.Intersect(_heldProjects.Union(_declinedProjects))];

    /// <summary>Those with no return date.</summary>
    public IEnumerable<string> LabsDown =>
        _labs.Where(lab => lab.Value.DownUntil == DateTimeOffset.MaxValue).Select(lab => lab.Key);

    public CheckedAttempt? AttemptOf(string commandId) => Attempts.Find(attempt => attempt.Id == commandId);

    public void See(long version, string type, DateTimeOffset recordedAt, JsonElement data)
    {
        Rule.LogInOrder.Require(
            version == _version + 1 && (version == 1) == (type == "portfolio-defined"),
            $"{type} at version {version} follows version {_version}.");
        Rule.LogInOrder.Require(
            recordedAt >= _recordedAt, $"Version {version} was recorded before the one that it follows.");
        _version = version;
        _recordedAt = recordedAt;
        JsonElement subject = data.TryGetProperty("lost", out JsonElement lost) ? lost : data;
        CheckedAttempt? attempt = AttemptOf(subject.Text("commandId"));
        if (IsNews(type, data, attempt))
        {
            _lastNews = version;
        }

        if (data.TryGetProperty("report", out JsonElement report))
        {
            SeeReport(report, isAccepted: type != "report-rejected");
        }

        switch (type)
        {
            case "portfolio-defined":
                _portfolio = data.GetProperty("portfolio");
                _start = data.Time("start");
                break;
            case "decision-made":
                SeeDecision(data);
                break;
            case "task-completed":
                attempt!.Success = data.GetProperty("success").GetBoolean();
                _results.TryAdd((attempt.Project, attempt.Task), attempt.Success.Value);
                break;
            case "task-declined":
                attempt!.WasDeclined = true;
                _declinedProjects.Add(attempt.Project);
                break;
            case "command-unclaimed":
                attempt!.WasUnclaimed = true;
                break;
            case "command-withdrawn":
                attempt!.CancelledAt = version;
                break;
            case "lab-down":
                attempt?.CancelledAt = version;
                SeeLab(data, data.TryGetProperty("until", out _) ? data.Time("until") : DateTimeOffset.MaxValue);
                break;
            case "lab-up":
                SeeLab(data, DateTimeOffset.MinValue);
                break;
            case "project-held":
                _heldProjects.Add(data.Text("project"));
                break;
            case "project-resumed":
                _heldProjects.Remove(data.Text("project"));
                _declinedProjects.Remove(data.Text("project"));
                break;
        }
    }

    private static bool IsNews(string type, JsonElement data, CheckedAttempt? attempt) => type switch
    {
        "decision-made" or "command-dispatched" or "lab-notified" or "report-rejected" => false,
        "task-started" =>
            attempt!.IsRunning && (attempt.WasUnclaimed || data.Time("startedAt") - attempt.IssuedAt >= Tick),
        _ => true,
    };

    /// <summary>The labs tell no lies, so a report may be rejected only if its attempt has been called off.</summary>
    private void SeeReport(JsonElement report, bool isAccepted)
    {
        string id = report.Text("reportId");
        bool wasCalledOff = AttemptOf(report.Text("commandId"))?.CancelledAt is not null;
        bool wasAccepted = _acceptedReports.Contains(id);
        Rule.NoLostReport.Require(!wasAccepted, $"Report {id} was judged again after it was accepted.");
        Rule.NoLostReport.Require(isAccepted || wasCalledOff, $"Report {id} was rejected for no good reason.");
        Reports[id] = report;
        if (isAccepted)
        {
            _acceptedReports.Add(id);
        }
    }

    /// <summary>A lab's word counts by when it was true, and not by when it came.</summary>
    private void SeeLab(JsonElement data, DateTimeOffset downUntil)
    {
        DateTimeOffset at = data.Time("at");
        if (at >= _labs.GetValueOrDefault(data.Text("lab")).At)
        {
            _labs[data.Text("lab")] = (at, downUntil);
        }
    }

    private void SeeDecision(JsonElement decision)
    {
        long plannedOn = decision.GetProperty("plannedOnVersion").GetInt64();
        long changed = Math.Max(_lastNews, _lastDecision);
        Rule.NoStalePlan.Require(
            plannedOn >= changed,
            $"The decision at version {_version} was planned on version {plannedOn}, before version {changed}.");
        Rule.LogInOrder.Require(
            decision.Time("plannedFor") <= _recordedAt,
            $"The decision at version {_version} was planned for a later time than it was stored.");
        _lastDecision = _version;
        foreach (JsonElement start in decision.Items("start"))
        {
            Begin(new CheckedAttempt(
                start.Text("commandId"), start.Text("project"), start.Text("task"), start.Text("lab"), _recordedAt));
        }
    }

    private void Begin(CheckedAttempt next)
    {
        CheckedAttempt? repeated = Attempts.Find(next.Repeats);
        Rule.OneIdAnAttempt.Require(repeated is null, $"{next.Id} repeats {repeated?.Id}.");
        Rule.TasksInOrder.Require(IsReady(next), $"The task of {next.Id} is not ready.");
        Rule.NoOverbooking.Require(LabCanTake(next), $"{next.Lab} cannot take {next.Id}.");
        Attempts.Add(next);
        foreach (JsonProperty resource in _portfolio.GetProperty("resources").EnumerateObject())
        {
            IEnumerable<JsonElement> uses = Running.Select(attempt => TaskOf(attempt).GetProperty("uses"));
            int used = uses.Sum(use => use.GetProperty(resource.Name).GetInt32());
            Rule.NoOverbooking.Require(
                used <= resource.Value.GetInt32(),
                $"With {next.Id}, {used} {resource.Name} are in use, of {resource.Value}.");
        }
    }

    private bool IsReady(CheckedAttempt next)
    {
        JsonElement project = _portfolio.Named("projects", next.Project);
        long release = project.TryGetProperty("release", out JsonElement ticks) ? ticks.GetInt64() : 0;
        return NextTaskOf(next.Project) == next.Task
            && !_heldProjects.Contains(next.Project)
            && _recordedAt >= _start + (release * Tick);
    }

    private bool LabCanTake(CheckedAttempt next) =>
        !Running.Exists(other => other.Lab == next.Lab)
        && _recordedAt >= _labs.GetValueOrDefault(next.Lab).DownUntil
        && _portfolio.Named("labs", next.Lab).Text("kind") == TaskOf(next).Text("labKind");

    private JsonElement TaskOf(CheckedAttempt attempt) =>
        _portfolio.Named("projects", attempt.Project).Named("tasks", attempt.Task);

    /// <summary>Null once the project has ended.</summary>
    private string? NextTaskOf(string project)
    {
        foreach (string task in _portfolio.Named("projects", project).Items("tasks").Select(task => task.Text("id")))
        {
            if (!_results.TryGetValue((project, task), out bool succeeded))
            {
                return task;
            }

            if (!succeeded)
            {
                break;
            }
        }

        return null;
    }
}
