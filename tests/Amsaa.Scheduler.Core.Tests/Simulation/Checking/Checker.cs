using System.Text.Json;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Checking;

/// <summary>Compares what labs saw with what is stored. It reads only JSON, with none of the daemon's code.</summary>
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
        CheckedLog log = LogOf(portfolio);
        _logs[portfolio] = log;
        log.See(version, type, recordedAt, data);
        if (type == "command-dispatched")
        {
            RequireQueued("start-task", data.Text("commandId"));
        }
        else if (type == "lab-notified")
        {
            long about = data.GetProperty("about").GetInt64();
            if (log.Attempts.Find(attempt => attempt.CancelledAt == about) is { } cancelled)
            {
                RequireQueued("cancel-task", cancelled.Id);
            }
        }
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
        CheckedAttempt? untold = LogOf(message.Text("portfolio")).Attempts
            .TakeWhile(earlier => earlier != attempt)
            .FirstOrDefault(earlier => earlier.Lab == attempt.Lab && IsUntold(earlier));
        Rule.CancelBeforeNextStart.Require(
            message.Text("type") != "start-task" || untold is null,
            $"{attempt.Lab} was sent {attempt.Id} before the cancellation of {untold?.Id}.");
    }

    public void Delivered(string portfolio, string lab, string json)
    {
        var message = JsonElement.Parse(json);
        bool isForThisLab = message.Text("portfolio") == portfolio && message.Text("lab") == lab;
        Rule.OneIdAnAttempt.Require(isForThisLab, $"{lab} of {portfolio} was given {json}");
        StoredAttemptOf(message);
    }

    /// <summary>The daemon has told a lab or the broker that it has the report.</summary>
    public void Acknowledged(string json)
    {
        var sent = JsonElement.Parse(json);
        string[] compared = ["type", "commandId", "success"];
        bool isStored = LogOf(sent.Text("portfolio")).Reports.TryGetValue(sent.Text("reportId"), out JsonElement stored)
            && compared.All(field => stored.Text(field) == sent.Text(field));
        Rule.NoLostReport.Require(isStored, $"This was acknowledged, but is not in the log: {json}");
    }

    /// <summary>Nothing has been stored for a long while, with no fault to excuse it.</summary>
    public void FellSilent()
    {
        foreach ((string portfolio, CheckedLog log) in _logs)
        {
            Rule.NoStall.Require(!log.HasUnansweredNews, $"{portfolio} has news that no decision answers.");
            Rule.NoStall.Require(
                log.Running is [],
                $"{portfolio} waits for {log.Running.FirstOrDefault()?.Id}, which no lab is working on.");
        }
    }

    /// <summary>Null once the portfolio has reached its end.</summary>
    public string? Unfinished(string portfolio) => _logs.GetValueOrDefault(portfolio) switch
    {
        null => $"{portfolio} is not defined.",
        var log when log.OpenProjects.FirstOrDefault() is { } open => $"Project {open} of {portfolio} has not ended.",
        { Running: [var running, ..] } => $"{running.Id} has not ended.",
        var log when log.Attempts.Find(IsUntold) is { } untold => $"The cancellation of {untold.Id} has not been sent.",
        { HasUnansweredNews: true } => $"{portfolio} has news that no decision answers.",
        _ => null,
    };

    private void RequireQueued(string type, string command) => Rule.SentBeforeRecorded.Require(
        _queued.Contains((type, command)), $"The log says that the broker has {(type, command)}, which it never had.");

    /// <summary>It was called off, and its lab has not been sent the cancellation.</summary>
    private bool IsUntold(CheckedAttempt attempt) =>
        HasBroker
        && attempt is { CancelledAt: not null, Success: null }
        && !_queued.Contains(("cancel-task", attempt.Id));

    /// <summary>Null for a message that is not about an attempt.</summary>
    private CheckedAttempt? StoredAttemptOf(JsonElement message)
    {
        if (message.Text("type") is not ("start-task" or "cancel-task"))
        {
            return null;
        }

        CheckedAttempt attempt = LogOf(message.Text("portfolio")).AttemptOf(message.Text("commandId"))
            ?? throw new Violation(Rule.StoredBeforeSent, $"No stored decision holds {message}");
        Rule.StoredBeforeSent.Require(
            message.Text("type") == "start-task" || attempt.CancelledAt is not null,
            $"Nothing stored calls off {attempt.Id}.");
        bool isSameWork = message.Text("project") == attempt.Project
            && message.Text("task") == attempt.Task
            && message.Text("lab") == attempt.Lab;
        Rule.OneIdAnAttempt.Require(isSameWork, $"{attempt.Id} was stored for other work.");
        return attempt;
    }
}
