using System.Runtime.CompilerServices;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Kurrent;

/// <summary>
/// Reads that miss nothing. KurrentDB quietly hides events that were deleted, truncated or have expired: here that is a
/// <see cref="LogDamagedException"/>, whose version is one more than the first missing revision.
/// </summary>
internal sealed class GaplessReader(Cluster cluster, StreamLayout layout)
{
    public async IAsyncEnumerable<StreamEvent> ReadAsync(
        string stream, long from, int pageSize, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // Short reads, so that each has a deadline, however slow the caller is.
        long next = from;
        long last = from;
        while (next <= last)
        {
            StreamPage page = await ReadPageAsync(
                stream, (leader, options) => leader.ReadAsync(stream, next, pageSize, options), cancellation);
            last = page.LastRevision ?? ClusterNode.NoStream;
            if (page.Entries.Count == 0 && next <= last)
            {
                throw Removed(next);
            }

            foreach ((long revision, StreamEvent entry) in page.Entries)
            {
                yield return revision == next ? entry : throw Removed(next);
                next++;
            }
        }
    }

    /// <returns><see cref="ClusterNode.NoStream"/> when nothing was ever appended.</returns>
    public async Task<long> LastRevisionAsync(string stream, CancellationToken cancellation)
    {
        StreamPage page = await ReadPageAsync(
            stream, (leader, options) => leader.ReadLastAsync(stream, options), cancellation);
        return page.LastRevision ?? ClusterNode.NoStream;
    }

    public static LogDamagedException Deleted() => new(1, "its stream has been deleted");

    private static LogDamagedException Removed(long revision) =>
        new(revision + 1, "the event has been removed from its stream, as by $tb, $maxCount or $maxAge");

    private async Task<StreamPage> ReadPageAsync(
        string stream, Func<ClusterNode, CallOptions, Task<StreamPage>> read, CancellationToken cancellation)
    {
        try
        {
            return await cluster.RunAsync(ReadFromLeaderAsync, cancellation);
        }
        catch (StreamDeletedException)
        {
            throw Deleted();
        }

        async Task<StreamPage> ReadFromLeaderAsync(Leadership leadership, CallOptions options)
        {
            await leadership.ConfirmAsync(layout.Catalogue, options);
            StreamPage page = await read(leadership.Leader, options);
            if (page.LastRevision is null && await WasSoftDeletedAsync(leadership.Leader, stream, options))
            {
                throw Deleted();
            }

            return page;
        }
    }

    private static async Task<bool> WasSoftDeletedAsync(ClusterNode leader, string stream, CallOptions options)
    {
        StreamPage metadata = await leader.ReadLastAsync("$$" + stream, options);
        return metadata.Entries.Any(found => StreamLayout.ShowsDeletion(found.Entry));
    }
}
