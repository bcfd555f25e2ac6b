using System.Runtime.CompilerServices;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>An index of a log, with the state every so often, so that any event is a short replay away.</summary>
internal sealed record LogIndex(IEventStore Store, string Portfolio)
{
    private const int CheckpointInterval = 64;

    /// <summary>Every event up to any damage. Version 1 is first.</summary>
    public ImmutableList<IndexedEvent> Events { get; private init; } = [];

    public FoldedLog End { get; private init; } = FoldedLog.Empty;

    /// <summary>Why the log cannot be read past <see cref="End"/>. Null if it is whole.</summary>
    public string? Damage { get; private init; }

    /// <summary>
    /// The log at versions 0, 1, 65, 129 and so on. Version 1 holds the whole portfolio, and is slow to read again.
    /// </summary>
    private ImmutableList<FoldedLog> Checkpoints { get; init; } = [FoldedLog.Empty];

    public async Task<LogIndex> CatchUpAsync(CancellationToken cancellation)
    {
        ImmutableList<IndexedEvent>.Builder events = Events.ToBuilder();
        ImmutableList<FoldedLog> checkpoints = Checkpoints;
        FoldedLog end = End;
        string? damage = null;
        try
        {
            await foreach ((FoldedEvent folded, FoldedLog log) in ReplayAsync(End, cancellation))
            {
                events.Add(IndexedEvent.Of(folded));
                end = log;
                if (log.Chain.Version % CheckpointInterval == 1)
                {
                    checkpoints = checkpoints.Add(log);
                }
            }
        }
        catch (LogDamagedException error)
        {
            damage = error.Message;
        }

        return this with { Events = events.ToImmutable(), Checkpoints = checkpoints, End = end, Damage = damage };
    }

    /// <summary>Reads some indexed events in full, in the order of the log.</summary>
    public async Task<IReadOnlyList<FoldedEvent>> ReadEventsAsync(
        IEnumerable<long> versions, CancellationToken cancellation)
    {
        List<FoldedEvent> events = [];
        foreach (IGrouping<int, long> wanted in versions.Distinct().Order().GroupBy(CheckpointBefore))
        {
            FoldedEvent[] found = await ReplayAsync(Checkpoints[wanted.Key], cancellation)
                .Select(next => next.Event)
                .Where(folded => wanted.Contains(folded.Stored.Version))
                .Take(wanted.Count())
                .ToArrayAsync(cancellation);
            if (found.Length < wanted.Count())
            {
                throw new LogDamagedException(wanted.Last(), "the event has been removed");
            }

            events.AddRange(found);
        }

        return events;
    }

    private static int CheckpointBefore(long version) =>
        version == 1 ? 0 : (int)((version - 2) / CheckpointInterval) + 1;

    private async IAsyncEnumerable<(FoldedEvent Event, FoldedLog Log)> ReplayAsync(
        FoldedLog log, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (StoredEvent stored in Store.ReadAsync(Portfolio, log.Chain.Version + 1, cancellation))
        {
            PortfolioState? before = log.State;
            log = log.Follow(stored, out PortfolioEvent fact);
            yield return (new FoldedEvent(stored, fact, before, log.State), log);
        }
    }
}
