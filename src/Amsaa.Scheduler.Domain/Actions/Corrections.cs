using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Domain.Rules.RefusedException;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>Works out what the books should hold of an attempt, from the fields that a person puts right.</summary>
internal static class Corrections
{
    public static TaskCorrected? Judge(
        PortfolioState state, Attempt attempt, CorrectAttempt request, DateTimeOffset now)
    {
        RefuseIfImpossible(attempt, request);
        Booking old = attempt.Booking;
        Booking corrected = WithTimes(state, attempt, request, now) with { Cost = request.Cost ?? old.Cost };
        if (request.Rerun)
        {
            corrected = corrected with { Result = AttemptResult.Annulled, Outcome = null, Revenue = null };
        }
        else if (request.ChangesResult || old.Result == AttemptResult.Success)
        {
            corrected = WithRevenue(state, attempt, WithResult(state, attempt, request, corrected));
        }

        return corrected == old ? null : attempt.Stamp(new TaskCorrected(old, corrected, request.Reason));
    }

    private static void RefuseIfImpossible(Attempt attempt, CorrectAttempt request)
    {
        bool changesEnd = request.ChangesResult || request.Rerun || request.FinishedAt is not null;
        if (!changesEnd && request is { Cost: null, StartedAt: null })
        {
            throw NotAllowed("Say what to correct: cost, success, outcome, startedAt, finishedAt or rerun.");
        }

        if (request.Rerun && request.ChangesResult)
        {
            throw NotAllowed("A result cannot be both given and struck out. Leave out rerun, or success and outcome.");
        }

        if (attempt.End is null && (changesEnd || request.Cost is not null))
        {
            throw NotAllowed($"The {attempt.Name()} is still running, so only its start can be corrected.");
        }

        if (attempt.Completed is null && changesEnd)
        {
            throw NotAllowed(
                $"The {attempt.Name()} was never reported complete, so only its cost and start can be corrected.");
        }
    }

    private static Booking WithTimes(PortfolioState state, Attempt attempt, CorrectAttempt request, DateTimeOffset now)
    {
        Booking old = attempt.Booking;
        DateTimeOffset? latestStart = request.FinishedAt is null ? old.FinishedAt : null;
        DateTimeOffset startedAt =
            state.ResolvePast("startedAt", request.StartedAt, now, attempt.EarliestStart, latestStart) ?? old.StartedAt;
        DateTimeOffset? finishedAt = state.ResolvePast("finishedAt", request.FinishedAt, now, earliest: startedAt);
        return old with { StartedAt = startedAt, FinishedAt = finishedAt ?? old.FinishedAt };
    }

    private static Booking WithResult(PortfolioState state, Attempt attempt, CorrectAttempt request, Booking booking)
    {
        ProjectState project = state.Projects[attempt.Project];
        ProjectTask task = project.RequireTask(attempt.Task);
        Outcome? named = request.Outcome is { } id ? task.OutcomeNamed(id, request.Success) : null;
        bool success = named?.Success ?? request.Success ?? true;
        AttemptResult result = success ? AttemptResult.Success : AttemptResult.Failure;
        if (named is null && result == booking.Result)
        {
            return booking;
        }

        double duration = ((booking.FinishedAt ?? booking.StartedAt) - booking.StartedAt) / state.Portfolio.Tick;
        int previousOutcome = project.ModelOf(attempt).PreviousOutcome;
        Outcome outcome = named ?? NearestOutcome.To(success, booking.Cost, duration, task, previousOutcome);

        // A cost that nobody reported came from the old outcome, so it changes with the outcome.
        bool takesNewCost = request.Cost is null && outcome.Id != booking.Outcome && HasInferredCost(attempt, task);
        return booking with
        {
            Result = result,
            Outcome = outcome.Success == success ? outcome.Id : null,
            Cost = takesNewCost ? outcome.Cost : booking.Cost,
        };
    }

    /// <summary>The lab gave no cost, and the one that is booked is still the model's.</summary>
    private static bool HasInferredCost(Attempt attempt, ProjectTask task)
    {
        Booking booked = attempt.Booking;
        return attempt.Completed is { Report: CompletionReport { Cost: null } }
            && task.Outcomes
                .Where(outcome => booked.Outcome is null || outcome.Id == booked.Outcome)
                .Any(outcome => outcome.Cost == booked.Cost);
    }

    /// <summary>Revenue changes only with the result or the finish, even if its curve has been revised.</summary>
    private static Booking WithRevenue(PortfolioState state, Attempt attempt, Booking booking)
    {
        Booking old = attempt.Booking;
        if (booking.Result == old.Result && booking.FinishedAt == old.FinishedAt)
        {
            return booking;
        }

        ProjectState project = state.Projects[attempt.Project];
        ProjectTask task = project.RequireTask(attempt.Task);
        DateTimeOffset finishedAt = booking.FinishedAt ?? booking.StartedAt;
        bool success = booking.Result == AttemptResult.Success;
        return booking with { Revenue = success ? Books.RevenueFor(state, project.Project, task, finishedAt) : null };
    }
}
