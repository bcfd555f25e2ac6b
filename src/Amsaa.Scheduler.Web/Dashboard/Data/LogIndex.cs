using System.Runtime.CompilerServices;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>An index of a log, with the state every so often, so that any event is a short replay away.</summary>
/// <param name="Marks">One for each event, up to any damage.</param>
internal sealed record LogIndex(IEventStore Store, string Portfolio, ImmutableList<IndexedEvent> Marks, ImmutableList<FoldedLog> Checkpoints, FoldedLog End, string? Damage = null)
{
    private const int BetweenCheckpoints = 64;

    public static LogIndex Empty(IEventStore store, string portfolio) => new(store, portfolio, [], [], FoldedLog.Empty);

    public async Task<LogIndex> CatchUpAsync(CancellationToken cancellation)
    {
        (ImmutableList<IndexedEvent>.Builder marks, ImmutableList<FoldedLog> checkpoints, FoldedLog end, string? damage) = (Marks.ToBuilder(), Checkpoints, End, null);
        try
        {
            await foreach ((FoldedEvent step, FoldedLog head) in ReplayAsync(End, cancellation))
            {
                marks.Add(IndexedEvent.Of(step));
                (checkpoints, end) = (head.Chain.Version % BetweenCheckpoints == 1 ? checkpoints.Add(head) : checkpoints, head);
            }
        }
        catch (LogDamagedException error)
        {
            damage = error.Message;
        }

        return new LogIndex(Store, Portfolio, marks.ToImmutable(), checkpoints, end, damage);
    }

    /// <summary>The events of some marks, in the order of the log.</summary>
    public async Task<IReadOnlyList<FoldedEvent>> StepsAtAsync(IEnumerable<long> versions, CancellationToken cancellation)
    {
        List<FoldedEvent> steps = [];
        foreach (IGrouping<int, long> near in versions.Order().GroupBy(version => version == 1 ? -1 : (int)((version - 2) / BetweenCheckpoints)))
        {
            IAsyncEnumerable<(FoldedEvent Step, FoldedLog Head)> replay = ReplayAsync(near.Key < 0 ? FoldedLog.Empty : Checkpoints[near.Key], cancellation);
            FoldedEvent[] found = await replay.Select(next => next.Step).Where(step => near.Contains(step.Stored.Version)).Take(near.Distinct().Count()).ToArrayAsync(cancellation);
            steps.AddRange(found is [.., var last] && last.Stored.Version == near.Last() ? found : throw new LogDamagedException(near.Last(), "the event has been removed"));
        }

        return steps;
    }

    private async IAsyncEnumerable<(FoldedEvent Step, FoldedLog Head)> ReplayAsync(FoldedLog head, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (StoredEvent stored in Store.ReadAsync(Portfolio, head.Chain.Version + 1, cancellation))
        {
            PortfolioState? before = head.State;
            head = head.Follow(stored, out PortfolioEvent fact);
            yield return (new FoldedEvent(stored, fact, before, head.State), head);
        }
    }
}
