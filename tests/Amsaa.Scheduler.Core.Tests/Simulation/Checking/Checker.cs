using System.Text.Json;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Checking;

/// <summary>Compares what labs saw with what is stored. It reads only JSON, and uses none of the daemon's code.</summary>
internal sealed class Checker
{
    private readonly SortedDictionary<string, CheckedLog> _logs = new(StringComparer.Ordinal);
    private readonly HashSet<(string Type, string Command)> _queued = [];

    public bool HasBroker { get; set; }

    public bool Knows(string portfolio) => _logs.ContainsKey(portfolio);

    public CheckedLog LogOf(string portfolio) => _logs.GetValueOrDefault(portfolio) ?? new CheckedLog();

    public void Stored(string portfolio, long version, string type, DateTimeOffset recordedAt, string json)
    {
        var data = JsonElement.Parse(json);
        CheckedLog log = _logs[portfolio] = LogOf(portfolio);
        log.See(version, type, recordedAt, data);
        (string Type, string Command)? claimed = type switch
        {
            "command-dispatched" => ("start-task", data.Text("commandId")),
            "lab-notified" when log.Attempts.Find(attempt => attempt.CancelledAt == data.GetProperty("about").GetInt64()) is { } cancelled => ("cancel-task", cancelled.Id),
            _ => null,
        };
        Violation.Unless(claimed is null || _queued.Contains(claimed.Value), Rule.SentBeforeRecorded, $"The log says that the broker has {claimed}, which it never had.");
    }

    /// <summary>The broker has taken a message for a lab.</summary>
    public void Queued(string json)
    {
        var message = JsonElement.Parse(json);
        if (StoredAttemptOf(message) is not { } attempt)
        {
            return;
        }

        _queued.Add((message.Text("type"), attempt.Id));
        CheckedAttempt? untold = LogOf(message.Text("portfolio")).Attempts.TakeWhile(earlier => earlier != attempt).FirstOrDefault(earlier => earlier.Lab == attempt.Lab && IsUntold(earlier));
        Violation.Unless(message.Text("type") != "start-task" || untold is null, Rule.CancelBeforeNextStart, $"{attempt.Lab} was sent {attempt.Id} before the cancellation of {untold?.Id}.");
    }

    public void Delivered(string portfolio, string lab, string json)
    {
        var message = JsonElement.Parse(json);
        Violation.Unless((message.Text("portfolio"), message.Text("lab")) == (portfolio, lab), Rule.OneIdAnAttempt, $"{lab} of {portfolio} was given {json}");
        StoredAttemptOf(message);
    }

    /// <summary>The daemon has told a lab or the broker that it has the report.</summary>
    public void Acknowledged(string json)
    {
        var sent = JsonElement.Parse(json);
        bool isStored = LogOf(sent.Text("portfolio")).Reports.TryGetValue(sent.Text("reportId"), out JsonElement stored)
            && (stored.Text("type"), stored.Text("commandId"), stored.Text("success")) == (sent.Text("type"), sent.Text("commandId"), sent.Text("success"));
        Violation.Unless(isStored, Rule.NoLostReport, $"This was acknowledged, but is not in the log: {json}");
    }

    /// <summary>Nothing has been stored for a long while, with no fault to excuse it.</summary>
    public void FellSilent()
    {
        foreach ((string portfolio, CheckedLog log) in _logs)
        {
            Violation.Unless(!log.HasUnansweredNews, Rule.NoStall, $"{portfolio} has news that no decision answers.");
            Violation.Unless(log.Running is [], Rule.NoStall, $"{portfolio} waits for {log.Running.FirstOrDefault()?.Id}, which no lab is working on.");
        }
    }

    /// <summary>Null once the portfolio has reached its end.</summary>
    public string? Unfinished(string portfolio) =>
        !_logs.TryGetValue(portfolio, out CheckedLog? log) ? $"{portfolio} is not defined."
        : log.OpenProjects.FirstOrDefault() is { } project ? $"Project {project} of {portfolio} has not ended."
        : log.Running is [var running, ..] ? $"{running.Id} has not ended."
        : log.Attempts.Find(IsUntold) is { } untold ? $"The cancellation of {untold.Id} has not been sent."
        : log.HasUnansweredNews ? $"{portfolio} has news that no decision answers."
        : null;

    private bool IsUntold(CheckedAttempt attempt) => HasBroker && attempt is { CancelledAt: not null, Success: null } && !_queued.Contains(("cancel-task", attempt.Id));

    /// <summary>Null for a message that is not about an attempt.</summary>
    private CheckedAttempt? StoredAttemptOf(JsonElement message)
    {
        if (message.Text("type") is not ("start-task" or "cancel-task"))
        {
            return null;
        }

        CheckedAttempt attempt = LogOf(message.Text("portfolio")).Attempts.Find(known => known.Id == message.Text("commandId"))
            ?? throw new Violation(Rule.StoredBeforeSent, $"No stored decision holds {message}");
        Violation.Unless(message.Text("type") == "start-task" || attempt.CancelledAt is not null, Rule.StoredBeforeSent, $"Nothing stored calls off {attempt.Id}.");
        Violation.Unless((message.Text("project"), message.Text("task"), message.Text("lab")) == (attempt.Project, attempt.Task, attempt.Lab), Rule.OneIdAnAttempt, $"{attempt.Id} was stored for other work.");
        return attempt;
    }
}
