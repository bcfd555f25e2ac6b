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
    public async IAsyncEnumerable<StreamEvent> ReadAsync(string stream, long from, int pageSize, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // Short reads, so that each has a deadline, however slow the caller is.
        for (long next = from, last = from; next <= last;)
        {
            StreamPage page = await PageAsync(stream, (leader, options) => leader.ReadAsync(stream, next, pageSize, options), cancellation);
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
    public async Task<long> LastRevisionAsync(string stream, CancellationToken cancellation) =>
        (await PageAsync(stream, (leader, options) => leader.ReadLastAsync(stream, options), cancellation)).LastRevision ?? ClusterNode.NoStream;

    public static LogDamagedException Deleted() => new(1, "its stream has been deleted");

    private static LogDamagedException Removed(long revision) => new(revision + 1, "the event has been removed from its stream, as by $tb, $maxCount or $maxAge");

    private async Task<StreamPage> PageAsync(string stream, Func<ClusterNode, CallOptions, Task<StreamPage>> read, CancellationToken cancellation)
    {
        try
        {
            return await cluster.RunAsync(
                async (leadership, options) =>
                {
                    await leadership.ConfirmAsync(layout.Catalogue, options);
                    StreamPage page = await read(leadership.Leader, options);
                    return page.LastRevision is null && await WasDeletedAsync(leadership.Leader, stream, options) ? throw Deleted() : page;
                },
                cancellation);
        }
        catch (StreamDeletedException)
        {
            throw Deleted();
        }
    }

    private static async Task<bool> WasDeletedAsync(ClusterNode leader, string stream, CallOptions options) =>
        (await leader.ReadLastAsync("$$" + stream, options)).Entries.Any(found => StreamLayout.ShowsDeletion(found.Entry));
}
