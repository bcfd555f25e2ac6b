using System.Text.Json;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Checking;

/// <summary>The checker's own reading of one log, by the documented format. It refuses an event that breaks a rule.</summary>
internal sealed class CheckedLog
{
    // As in every simulated portfolio.
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(2);

    private readonly HashSet<string> _accepted = [], _held = [], _declined = [];
    private readonly Dictionary<(string Project, string Task), bool> _results = [];
    private readonly Dictionary<string, (DateTimeOffset At, DateTimeOffset DownUntil)> _labs = [];
    private JsonElement _portfolio;
    private DateTimeOffset _start, _recordedAt;
    private long _version, _lastNews, _lastDecision;

    public List<CheckedAttempt> Attempts { get; } = [];

    /// <summary>By id, whether they were accepted or rejected.</summary>
    public Dictionary<string, JsonElement> Reports { get; } = [];

    public List<CheckedAttempt> Running => Attempts.FindAll(attempt => attempt.IsRunning);

    public bool HasUnansweredNews => _lastNews > _lastDecision;

    public IEnumerable<string> OpenProjects => _portfolio.Items("projects").Select(project => project.Text("id")).Where(project => NextTaskOf(project) is not null);

    public string[] ProjectsToResume => [.. OpenProjects.Where(project => _held.Contains(project) || _declined.Contains(project))];

    /// <summary>Those with no return date.</summary>
    public IEnumerable<string> LabsDown => _labs.Where(lab => lab.Value.DownUntil == DateTimeOffset.MaxValue).Select(lab => lab.Key);

    public void See(long version, string type, DateTimeOffset recordedAt, JsonElement data)
    {
        Violation.Unless(version == _version + 1 && (version == 1) == (type == "portfolio-defined"), Rule.LogInOrder, $"{type} at version {version} follows version {_version}.");
        Violation.Unless(recordedAt >= _recordedAt, Rule.LogInOrder, $"Version {version} was recorded before the one that it follows.");
        (_version, _recordedAt) = (version, recordedAt);
        CheckedAttempt? attempt = Attempts.Find(known => known.Id == (data.TryGetProperty("lost", out JsonElement lost) ? lost : data).Text("commandId"));
        _lastNews = IsNews(type, data, attempt) ? version : _lastNews;
        if (data.TryGetProperty("report", out JsonElement report))
        {
            SeeReport(report, isAccepted: type != "report-rejected");
        }

        switch (type)
        {
            case "portfolio-defined":
                (_portfolio, _start) = (data.GetProperty("portfolio"), data.GetProperty("start").GetDateTimeOffset());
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
                _declined.Add(attempt.Project);
                break;
            case "command-unclaimed":
                attempt!.WasUnclaimed = true;
                break;
            case "command-withdrawn":
                attempt!.CancelledAt = version;
                break;
            case "lab-down":
                attempt?.CancelledAt = version;
                SeeLab(data, data.TryGetProperty("until", out JsonElement until) ? until.GetDateTimeOffset() : DateTimeOffset.MaxValue);
                break;
            case "lab-up":
                SeeLab(data, DateTimeOffset.MinValue);
                break;
            case "project-held":
                _held.Add(data.Text("project"));
                break;
            case "project-resumed":
                _held.Remove(data.Text("project"));
                _declined.Remove(data.Text("project"));
                break;
        }
    }

    private static bool IsNews(string type, JsonElement data, CheckedAttempt? attempt) => type switch
    {
        "decision-made" or "command-dispatched" or "lab-notified" or "report-rejected" => false,
        "task-started" => attempt!.IsRunning && (attempt.WasUnclaimed || data.GetProperty("startedAt").GetDateTimeOffset() - attempt.IssuedAt >= Tick),
        _ => true,
    };

    /// <summary>The labs tell no lies, so a report deserves rejection only if its attempt has been called off.</summary>
    private void SeeReport(JsonElement report, bool isAccepted)
    {
        string id = report.Text("reportId");
        Violation.Unless(!_accepted.Contains(id), Rule.NoLostReport, $"Report {id} was judged again after it was accepted.");
        Violation.Unless(isAccepted || Attempts.Exists(attempt => attempt.Id == report.Text("commandId") && attempt.CancelledAt is not null), Rule.NoLostReport, $"Report {id} was rejected for no good reason.");
        Reports[id] = report;
        _accepted.UnionWith(isAccepted ? [id] : []);
    }

    /// <summary>A lab's word counts by when it was true, and not by when it came.</summary>
    private void SeeLab(JsonElement data, DateTimeOffset downUntil)
    {
        DateTimeOffset at = data.GetProperty("at").GetDateTimeOffset();
        if (at >= _labs.GetValueOrDefault(data.Text("lab")).At)
        {
            _labs[data.Text("lab")] = (at, downUntil);
        }
    }

    private void SeeDecision(JsonElement decision)
    {
        long plannedOn = decision.GetProperty("plannedOnVersion").GetInt64(), changed = Math.Max(_lastNews, _lastDecision);
        Violation.Unless(plannedOn >= changed, Rule.NoStalePlan, $"The decision at version {_version} was planned on version {plannedOn}, before version {changed}.");
        Violation.Unless(decision.GetProperty("plannedFor").GetDateTimeOffset() <= _recordedAt, Rule.LogInOrder, $"The decision at version {_version} was planned for a later time than it was stored.");
        _lastDecision = _version;
        foreach (JsonElement start in decision.Items("start"))
        {
            Begin(new CheckedAttempt(start.Text("commandId"), start.Text("project"), start.Text("task"), start.Text("lab"), _recordedAt));
        }
    }

    private void Begin(CheckedAttempt next)
    {
        CheckedAttempt? twin = Attempts.Find(other => other.Id == next.Id || ((other.Project, other.Task) == (next.Project, next.Task) && (other.IsRunning || other.Success is not null)));
        Violation.Unless(twin is null, Rule.OneIdAnAttempt, $"{next.Id} repeats {twin?.Id}.");

        long release = _portfolio.Named("projects", next.Project).TryGetProperty("release", out JsonElement ticks) ? ticks.GetInt64() : 0;
        bool isReady = NextTaskOf(next.Project) == next.Task && !_held.Contains(next.Project) && _recordedAt >= _start + (release * Tick);
        Violation.Unless(isReady, Rule.TasksInOrder, $"The task of {next.Id} is not ready.");

        bool isFree = !Running.Exists(other => other.Lab == next.Lab) && _recordedAt >= _labs.GetValueOrDefault(next.Lab).DownUntil;
        Violation.Unless(isFree && _portfolio.Named("labs", next.Lab).Text("kind") == TaskOf(next).Text("labKind"), Rule.NoOverbooking, $"{next.Lab} cannot take {next.Id}.");
        Attempts.Add(next);
        foreach (JsonProperty resource in _portfolio.GetProperty("resources").EnumerateObject())
        {
            int used = Running.Sum(attempt => TaskOf(attempt).GetProperty("uses").GetProperty(resource.Name).GetInt32());
            Violation.Unless(used <= resource.Value.GetInt32(), Rule.NoOverbooking, $"With {next.Id}, {used} {resource.Name} are in use, of {resource.Value}.");
        }
    }

    private JsonElement TaskOf(CheckedAttempt attempt) => _portfolio.Named("projects", attempt.Project).Named("tasks", attempt.Task);

    /// <summary>Null once the project has ended.</summary>
    private string? NextTaskOf(string project) =>
        _portfolio.Named("projects", project).Items("tasks").Select(task => task.Text("id")).FirstOrDefault(task => !_results.GetValueOrDefault((project, task))) is { } next
        && !_results.ContainsKey((project, next)) ? next : null;
}
