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
    /// <summary>The last event before any damage.</summary>
    public FoldedEvent? LastWhole { get; private set; }

    /// <summary>The first that was met.</summary>
    public LogDamagedException? Damage { get; private set; }

    public long Events { get; private set; }

    public long UnreadableRows { get; private set; }

    /// <summary>For whoever is given all the steps of a damaged log.</summary>
    public string? Warning => Damage is null ? null
        : $"{Damage.Message} Nothing from there on is proven.{(UnreadableRows > 0 ? $" Rows that could not be read, and are left out: {UnreadableRows}." : "")}";

    /// <exception cref="LogDamagedException">At the first damage.</exception>
    public async IAsyncEnumerable<FoldedEvent> WholeStepsAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (FoldedEvent step in AllStepsAsync(cancellation))
        {
            yield return Damage is null ? step : throw Damage;
        }

        if (Damage is not null)
        {
            throw Damage;
        }
    }

    /// <summary>Goes on past damage, without a state.</summary>
    public async IAsyncEnumerable<FoldedEvent> AllStepsAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (ReadRow[] batch in ReadAhead.BatchesAsync(rows, cancellation))
        {
            foreach (ReadRow row in batch)
            {
                long version = Events + 1;
                Damage ??= row.Fault is { } fault ? new LogDamagedException(version, fault) : null;
                if (row.Event is not { } stored)
                {
                    UnreadableRows++;
                    continue;
                }

                Events++;
                yield return Damage is null && row.Fact is { } fact && Follow(stored, fact) is { } state
                    ? LastWhole = new FoldedEvent(stored, fact, LastWhole?.After, state)
                    : new FoldedEvent(stored, row.Fact, null, null);
            }
        }
    }

    private PortfolioState? Follow(StoredEvent stored, PortfolioEvent fact)
    {
        try
        {
            if (LastWhole?.Stored is { } last && (stored.Portfolio != last.Portfolio || stored.RecordedAt < last.RecordedAt))
            {
                throw new InvalidDataException(stored.Portfolio != last.Portfolio
                    ? $"the event is of another portfolio, {UserText.Quote(stored.Portfolio)}"
                    : "the event was recorded earlier than the one before it");
            }

            return Lean(Fold.Apply(LastWhole?.After, fact, stored.RecordedAt), fact);
        }
        catch (InvalidDataException error)
        {
            Damage = new LogDamagedException(stored.Version, error.Message, error);
            return null;
        }
    }

    /// <summary>Lets go of what grows with the log and only a daemon needs, to judge later reports and to tell labs.</summary>
    private static PortfolioState Lean(PortfolioState state, PortfolioEvent fact)
    {
        state = fact is TaskCompleted done ? AttemptFold.Replace(state, AttemptFold.Find(state, done.CommandId) with { Completed = null, Estimate = null }) : state;
        return state.Reports.IsEmpty && state.Notices.IsEmpty ? state : state with { Reports = state.Reports.Clear(), Notices = state.Notices.Clear() };
    }
}
