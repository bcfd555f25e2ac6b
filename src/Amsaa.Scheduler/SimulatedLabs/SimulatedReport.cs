using System.Text.Json;
using System.Text.Json.Serialization;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>A report as any lab writes it.</summary>
internal sealed record SimulatedReport(
    string Type,
    string ReportId,
    string Portfolio,
    string? CommandId = null,
    string? Project = null,
    string? Task = null,
    bool? Success = null,
    string? Outcome = null,
    decimal? Cost = null,
    DateTimeOffset? StartedAt = null,
    DateTimeOffset? FinishedAt = null,
    string? Reason = null)
{
    private static readonly JsonSerializerOptions WithoutNulls =
        new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, WithoutNulls);

    /// <summary>A task that was running at the start has no command, so it is known by its project and task.</summary>
    public bool IsCancelledBy(LabCancellation cancellation) => CommandId is null
        ? Project == cancellation.Project && Task == cancellation.Task
        : CommandId == cancellation.CommandId;
}

/// <summary>A report, when to send it, and what to log once it is sent.</summary>
internal sealed record PlannedReport(DateTimeOffset DueAt, SimulatedReport Report, string LogLine);
