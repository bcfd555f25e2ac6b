using System.Runtime.CompilerServices;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Reading;

/// <summary>One pass over a log, which checks and folds it as it goes.</summary>
public sealed class LogReplay(IAsyncEnumerable<LogRow> rows)
{
    private long _unreadableRows;

    /// <summary>The first that was met.</summary>
    public LogDamagedException? Damage { get; private set; }

    public long Events { get; private set; }

    /// <summary>What to tell someone who is shown events from past the damage. Null for a whole log.</summary>
    public string? Warning => (Damage, _unreadableRows) switch
    {
        (null, _) => null,
        (_, 0) => $"{Damage.Message} Nothing from there on is proven.",
        _ => $"{Damage.Message} Nothing from there on is proven. "
            + $"Rows that could not be read, and are left out: {_unreadableRows}.",
    };

    /// <summary>The last event before any damage.</summary>
    internal FoldedEvent? LastWhole { get; private set; }

    /// <exception cref="LogDamagedException">At the first damage.</exception>
    public async IAsyncEnumerable<FoldedEvent> WholeEventsAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (FoldedEvent folded in AllEventsAsync(cancellation))
        {
            yield return Damage is null ? folded : throw Damage;
        }

        if (Damage is not null)
        {
            throw Damage;
        }
    }

    /// <summary>Goes on past damage, without a state.</summary>
    public async IAsyncEnumerable<FoldedEvent> AllEventsAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (ReadRow[] batch in ReadAhead.BatchesAsync(rows, cancellation))
        {
            foreach (ReadRow row in batch)
            {
                if (row.Fault is { } fault)
                {
                    Damage ??= new LogDamagedException(Events + 1, fault);
                }

                if (row.Event is not { } stored)
                {
                    _unreadableRows++;
                    continue;
                }

                Events++;
                yield return TryFold(stored, row.Fact) ?? new FoldedEvent(stored, row.Fact, Before: null, After: null);
            }
        }
    }

    /// <summary>Drops what grows with the log and only a daemon needs, to judge reports and to tell labs.</summary>
    private static PortfolioState Trim(PortfolioState state, PortfolioEvent fact)
    {
        if (fact is TaskCompleted done)
        {
            Attempt attempt = AttemptFold.Find(state, done.CommandId);
            state = AttemptFold.Replace(state, attempt with { Completed = null, Estimate = null });
        }

        return state.Reports.IsEmpty && state.Notices.IsEmpty
            ? state
            : state with { Reports = state.Reports.Clear(), Notices = state.Notices.Clear() };
    }

    /// <summary>Null from the first damage on.</summary>
    private FoldedEvent? TryFold(StoredEvent stored, PortfolioEvent? fact)
    {
        if (Damage is not null || fact is null)
        {
            return null;
        }

        try
        {
            RequireToFollowLast(stored);
            PortfolioState? before = LastWhole?.After;
            LastWhole = new FoldedEvent(stored, fact, before, Trim(Fold.Apply(before, fact, stored.RecordedAt), fact));
            return LastWhole;
        }
        catch (InvalidDataException error)
        {
            Damage = new LogDamagedException(stored.Version, error.Message, error);
            return null;
        }
    }

    private void RequireToFollowLast(StoredEvent stored)
    {
        if (LastWhole is not null && stored.Portfolio != LastWhole.Stored.Portfolio)
        {
            throw new InvalidDataException($"the event is of another portfolio, {UserText.Quote(stored.Portfolio)}");
        }

        if (stored.RecordedAt < LastWhole?.Stored.RecordedAt)
        {
            throw new InvalidDataException("the event was recorded earlier than the one before it");
        }
    }
}
