using System.Text.Json.Serialization;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Domain.Reports;

/// <summary>What a lab said. Two reports are equal when they mean the same, however they were spelled.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(CompletionReport), CompletionReport.Type)]
[JsonDerivedType(typeof(StartReport), StartReport.Type)]
[JsonDerivedType(typeof(DeclineReport), DeclineReport.Type)]
[JsonDerivedType(typeof(FinishReport), FinishReport.Type)]
[JsonDerivedType(typeof(LabDownReport), LabDownReport.Type)]
[JsonDerivedType(typeof(LabUpReport), LabUpReport.Type)]
public abstract record Report
{
    [JsonPropertyOrder(-2)]
    public required string ReportId { get; init; }
}

/// <summary>Names its attempt by the command, by the project and the task, or both ways.</summary>
public abstract record TaskReport : Report
{
    [JsonPropertyOrder(-1)]
    public CommandId? CommandId { get; init; }

    [JsonPropertyOrder(-1)]
    public ProjectId? Project { get; init; }

    [JsonPropertyOrder(-1)]
    public TaskId? Task { get; init; }
}

public sealed record CompletionReport : TaskReport
{
    public const string Type = "task-completed";

    public required bool Success { get; init; }

    public string? Outcome { get; init; }

    public decimal? Cost { get; init; }

    public ReportedTime? FinishedAt { get; init; }
}

public sealed record StartReport : TaskReport
{
    public const string Type = "task-started";

    public ReportedTime? StartedAt { get; init; }
}

public sealed record DeclineReport : TaskReport
{
    public const string Type = "task-declined";

    public ReportedTime? OccurredAt { get; init; }

    public string? Reason { get; init; }
}

public sealed record FinishReport : TaskReport
{
    public const string Type = "finish-revised";

    public required ReportedTime ExpectedFinishAt { get; init; }

    public ReportedTime? OccurredAt { get; init; }

    public string? Reason { get; init; }
}

public abstract record LabStatusReport : Report
{
    [JsonPropertyOrder(-1)]
    public required LabId Lab { get; init; }

    public ReportedTime? OccurredAt { get; init; }

    public string? Reason { get; init; }
}

public sealed record LabDownReport : LabStatusReport
{
    public const string Type = "lab-down";

    public ReportedTime? Until { get; init; }

    /// <summary>False when the task that is running there will still end. It is lost unless the lab says so.</summary>
    public bool? TaskLost { get; init; }

    /// <summary>Of the lost task.</summary>
    public decimal? Cost { get; init; }
}

public sealed record LabUpReport : LabStatusReport
{
    public const string Type = "lab-up";
}
