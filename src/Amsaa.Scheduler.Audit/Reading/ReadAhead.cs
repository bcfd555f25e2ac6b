using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Reading;

/// <param name="Fault">Why the row does not follow the one before it, or cannot be read.</param>
internal readonly record struct ReadRow(StoredEvent? Event, PortfolioEvent? Fact, string? Fault);

/// <summary>Reads, hashes and parses on other threads, since only the fold has to go one event at a time.</summary>
internal static class ReadAhead
{
    // Few rows are held at once, because whatever survives a garbage collection stays in memory much longer.
    private const int BatchRows = 64;
    private const int BatchesAhead = 3;

    public static async IAsyncEnumerable<ReadRow[]> BatchesAsync(
        IAsyncEnumerable<LogRow> rows, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var batches = Channel.CreateBounded<Task<ReadRow[]>>(BatchesAhead);
        using var done = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        CancellationToken stop = done.Token;

        // It is not awaited, because it may be blocked on standard input.
        _ = Task.Run(() => FillAsync(rows, batches.Writer, stop), stop);
        try
        {
            await foreach (Task<ReadRow[]> batch in batches.Reader.ReadAllAsync(cancellation))
            {
                cancellation.ThrowIfCancellationRequested();
                yield return await batch;
            }
        }
        finally
        {
            await done.CancelAsync();
        }
    }

    private static async Task FillAsync(
        IAsyncEnumerable<LogRow> rows, ChannelWriter<Task<ReadRow[]>> batches, CancellationToken stop)
    {
        try
        {
            HashChain next = HashChain.Empty;
            await foreach (LogRow[] batch in rows.Chunk(BatchRows).WithCancellation(stop))
            {
                HashChain first = next;
                await batches.WriteAsync(Task.Run(() => Read(batch, first), stop), stop);
                next = After(batch[^1], next);
            }

            batches.Complete();
        }
        catch (Exception error)
        {
            batches.Complete(error);
        }
    }

    /// <summary>Each event is checked against the hash stored before it, so batches can be checked at once.</summary>
    private static ReadRow[] Read(LogRow[] batch, HashChain before)
    {
        var read = new ReadRow[batch.Length];
        for (int i = 0; i < batch.Length; i++)
        {
            read[i] = batch[i].Event is { } stored ? Read(stored, before) : new ReadRow(null, null, batch[i].Fault);
            before = After(batch[i], before);
        }

        return read;
    }

    private static ReadRow Read(StoredEvent stored, HashChain before)
    {
        string? fault = before.FaultIn(stored);
        try
        {
            PortfolioEvent fact = LargeJson.Run(
                stored.Data.Length, stored, static one => EventJson.Read(one.Type, one.Format, one.Data));
            return new ReadRow(stored, fact, fault);
        }
        catch (InvalidDataException error)
        {
            return new ReadRow(stored, null, fault ?? error.Message);
        }
    }

    private static HashChain After(LogRow row, HashChain before) =>
        row.Event is { } stored ? new HashChain(stored.Version, stored.Hash) : before;
}
