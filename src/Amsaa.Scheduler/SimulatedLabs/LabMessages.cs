using System.Text.Json;
using System.Text.Json.Serialization;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>A message as any lab reads it. It shares no type with the daemon, so that these labs test the protocol itself.</summary>
internal abstract record LabMessage
{
    private static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Null for one that is malformed or of another type, since labs ignore what they do not know.</summary>
    public static LabMessage? From(ReadOnlySpan<byte> body)
    {
        try
        {
            return JsonSerializer.Deserialize<Kind>(body, Strict)?.Type switch
            {
                "start-task" => JsonSerializer.Deserialize<LabCommand>(body, Strict),
                "cancel-task" => JsonSerializer.Deserialize<LabCancellation>(body, Strict),
                "report-rejected" => JsonSerializer.Deserialize<LabRejection>(body, Strict),
                _ => null,
            };
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Kind(string Type);
}

internal sealed record LabCommand(string CommandId, string Portfolio, string Project, string Task, string Lab, DateTimeOffset IssuedAt) : LabMessage;

internal sealed record LabCancellation(string CommandId, string Project, string Task, string Lab, string Cause) : LabMessage;

internal sealed record LabRejection(string ReportId, string Reason) : LabMessage;

internal sealed record SimulatedReport(string Type, string ReportId, string Portfolio)
{
    private static readonly JsonSerializerOptions Sparse = new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public string? CommandId { get; init; }

    public string? Project { get; init; }

    public string? Task { get; init; }

    public bool? Success { get; init; }

    public string? Outcome { get; init; }

    public decimal? Cost { get; init; }

    public DateTimeOffset? StartedAt { get; init; }

    public DateTimeOffset? FinishedAt { get; init; }

    public string? Reason { get; init; }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, Sparse);
}

/// <summary>A report, and when to send it.</summary>
/// <param name="News">What to tell the user once it is sent.</param>
internal sealed record PlannedReport(DateTimeOffset DueAt, SimulatedReport Report, string News)
{
    /// <summary>A task that was running at the start has no command, so it is known by its project and task.</summary>
    public bool IsCalledOffBy(LabCancellation cancel) =>
        Report.CommandId is { } commandId ? commandId == cancel.CommandId : (Report.Project, Report.Task) == (cancel.Project, cancel.Task);
}
