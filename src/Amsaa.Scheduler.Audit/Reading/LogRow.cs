using System.Runtime.CompilerServices;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Reading;

/// <summary>A row of a store or a line of an export: an event that is not yet checked, or why it cannot be read as one.</summary>
public readonly record struct LogRow(StoredEvent? Event, string? Fault = null)
{
    // A file that is corrupt enough fails at every version for ever.
    private const int MostFaultsInARow = 1_000;

    /// <summary>Every row of the portfolio, with any that someone numbered below 1, and going on past those that cannot be read.</summary>
    public static async IAsyncEnumerable<LogRow> InStoreAsync(IEventStore store, string portfolio, [EnumeratorCancellation] CancellationToken cancellation)
    {
        long from = long.MinValue;
        for (int faults = 0; faults < MostFaultsInARow; faults++)
        {
            await using IAsyncEnumerator<StoredEvent> events = store.ReadAsync(portfolio, from, cancellation).GetAsyncEnumerator(cancellation);
            LogRow row;
            do
            {
                try
                {
                    if (!await events.MoveNextAsync())
                    {
                        yield break;
                    }

                    (row, from, faults) = (new LogRow(events.Current), events.Current.Version + 1, 0);
                }
                catch (LogDamagedException damage)
                {
                    (row, from) = (new LogRow(null, damage.Reason), Math.Max(from, 1) + 1);
                }

                yield return row;
            }
            while (row.Fault is null);
        }
    }
}
