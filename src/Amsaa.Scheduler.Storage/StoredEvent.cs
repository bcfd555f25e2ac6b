namespace Amsaa.Scheduler.Storage;

/// <summary>An event in a log. <see cref="Hash"/> covers every other field, and the previous event's hash.</summary>
public sealed record StoredEvent
{
    public required string Portfolio { get; init; }

    /// <summary>Starts at 1, and has no gaps.</summary>
    public required long Version { get; init; }

    public required string Type { get; init; }

    /// <summary>The version of the form that <see cref="Data"/> is written in.</summary>
    public required int Format { get; init; }

    public required string Actor { get; init; }

    public required DateTimeOffset OccurredAt { get; init; }

    /// <summary>Never earlier than that of the event before.</summary>
    public required DateTimeOffset RecordedAt { get; init; }

    /// <summary>The W3C traceparent of the work that stored it, or empty. Later work continues that trace.</summary>
    public string Trace { get; init; } = "";

    /// <summary>A JSON object. Its UTF-8 bytes are hashed, so it must never be formatted again.</summary>
    public required string Data { get; init; }

    public string Hash { get; init; } = "";
}
