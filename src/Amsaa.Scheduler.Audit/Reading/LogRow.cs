using System.Runtime.CompilerServices;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Reading;

/// <summary>A row of a store or a line of an export: an unchecked event, or why it cannot be read as one.</summary>
public readonly record struct LogRow(StoredEvent? Event, string? Fault = null)
{
    // A file that is corrupt enough fails at every version for ever.
    private const int MostFaultsInARow = 1_000;

    /// <summary>Every row of the portfolio, even one numbered below 1. It goes on past an unreadable row.</summary>
    public static async IAsyncEnumerable<LogRow> InStoreAsync(
        IEventStore store, string portfolio, [EnumeratorCancellation] CancellationToken cancellation)
    {
        long from = long.MinValue;

        // A read ends at its first fault, so each fault begins a new read at the next version.
        for (int faults = 0; faults < MostFaultsInARow; faults++)
        {
            await using IAsyncEnumerator<StoredEvent> events =
                store.ReadAsync(portfolio, from, cancellation).GetAsyncEnumerator(cancellation);
            LogRow row;
            do
            {
                try
                {
                    if (!await events.MoveNextAsync())
                    {
                        yield break;
                    }

                    row = new LogRow(events.Current);
                    from = events.Current.Version + 1;
                    faults = 0;
                }
                catch (LogDamagedException damage)
                {
                    row = new LogRow(null, damage.Reason);
                    from = Math.Max(from, 1) + 1;
                }

                yield return row;
            }
            while (row.Fault is null);
        }
    }
}
