using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>An event with every field exactly as it was hashed, so that the API is enough to check the chain.</summary>
public sealed record EventView(
    string Portfolio,
    long Version,
    string Type,
    int Format,
    string Actor,
    string OccurredAt,
    string RecordedAt,
    string Trace,
    StoredJson Data,
    string Hash)
{
    public static EventView Of(StoredEvent stored) => new(
        stored.Portfolio,
        stored.Version,
        stored.Type,
        stored.Format,
        stored.Actor,
        StoredTime.Write(stored.OccurredAt),
        StoredTime.Write(stored.RecordedAt),
        stored.Trace,
        new StoredJson(stored.Data),
        stored.Hash);
}
