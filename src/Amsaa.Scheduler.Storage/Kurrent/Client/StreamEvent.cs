namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>An event as KurrentDB holds it.</summary>
internal sealed record StreamEvent(
    string Type, ReadOnlyMemory<byte> Data, ReadOnlyMemory<byte> Metadata = default, bool IsJson = true)
{
    /// <summary>What the server counts against its limit on an append.</summary>
    public long Size => (2L * Type.Length) + Data.Length + Metadata.Length;
}

/// <summary>What one read found.</summary>
/// <param name="LastRevision">Of the whole stream. Null when there is no stream, as after a soft delete.</param>
internal sealed record StreamPage(IReadOnlyList<(long Revision, StreamEvent Entry)> Entries, long? LastRevision);

internal sealed class StreamDeletedException() : Exception("The stream has been deleted.");
