using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>When a running attempt needs someone's attention. A flag never ends an attempt.</summary>
public static class Flags
{
    /// <summary>Each flag that will be raised unless there is news first, and when.</summary>
    public static IEnumerable<(DateTimeOffset At, TaskEvent Flag)> Upcoming(PortfolioState state)
    {
        Dictionary<LabId, Lab> labs = state.Portfolio.Labs.ToDictionary(lab => lab.Id);
        foreach (Attempt attempt in state.Running)
        {
            if (!attempt.IsClaimed && labs[attempt.Lab].ConfirmWithin is { } within)
            {
                if (!attempt.WasFlaggedUnclaimed)
                {
                    DateTimeOffset confirmBy = attempt.IssuedAt + within;
                    yield return (confirmBy, attempt.Stamp(new CommandUnclaimed(confirmBy)));
                }

                continue;
            }

            DateTimeOffset due = DueAt(state, attempt);
            if (due != attempt.FlaggedOverdueFor)
            {
                // Durations are whole ticks, so less than one more is not yet late.
                yield return (state.After(due, new Ticks(1)), attempt.Stamp(new TaskOverdue(due)));
            }
        }
    }

    /// <summary>When a running attempt should have ended.</summary>
    public static DateTimeOffset DueAt(PortfolioState state, Attempt attempt)
    {
        if (attempt.Estimate is { } estimate)
        {
            return estimate.ExpectedFinishAt;
        }

        (ProjectTask task, int previousOutcome) = state.Projects[attempt.Project].ModelOf(attempt);
        return state.After(attempt.StartedAt, new Ticks(task.LongestAfter(previousOutcome)));
    }

    public static bool IsUnclaimed(Attempt attempt) =>
        attempt is { End: null, WasFlaggedUnclaimed: true, IsClaimed: false };

    /// <summary>A new expected finish, a later start or a revised model lowers the flag.</summary>
    public static bool IsOverdue(PortfolioState state, Attempt attempt) =>
        attempt is { End: null, FlaggedOverdueFor: { } due } && due == DueAt(state, attempt);
}
