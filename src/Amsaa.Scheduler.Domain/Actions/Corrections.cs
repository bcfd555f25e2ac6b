using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>Works out what the books should hold of an attempt, from the fields that a person puts right.</summary>
internal static class Corrections
{
    public static PortfolioEvent? Judge(
        PortfolioState state, Attempt attempt, CorrectAttempt request, DateTimeOffset now)
    {
        Check(attempt, request);
        Booking old = attempt.Booking;
        DateTimeOffset? earliest = attempt.IsAdopted ? null : attempt.IssuedAt;
        DateTimeOffset startedAt = state.Past("startedAt", request.StartedAt, now, earliest, request.FinishedAt is null ? old.FinishedAt : null) ?? old.StartedAt;
        Booking corrected = old with
        {
            StartedAt = startedAt,
            FinishedAt = state.Past("finishedAt", request.FinishedAt, now, startedAt) ?? old.FinishedAt,
            Cost = request.Cost ?? old.Cost,
        };
        corrected = request.Rerun ? corrected with { Result = AttemptResult.Annulled, Outcome = null, Revenue = null }
            : request.ChangesResult || old.Result == AttemptResult.Success ? WithResult(state, attempt, request, corrected)
            : corrected;
        return corrected == old ? null : attempt.Stamp(new TaskCorrected(old, corrected, request.Reason));
    }

    private static void Check(Attempt attempt, CorrectAttempt request)
    {
        bool touchesEnd = request.ChangesResult || request.Rerun || request.FinishedAt is not null;
        string? fault = !touchesEnd && request is { Cost: null, StartedAt: null } ? "Say what to correct: cost, success, outcome, startedAt, finishedAt or rerun."
            : request.Rerun && request.ChangesResult ? "A result cannot be both given and struck out. Leave out rerun, or success and outcome."
            : attempt.End is null && (touchesEnd || request.Cost is not null) ? $"The {attempt.Name()} is still running, so only its start can be corrected."
            : attempt.Completed is null && touchesEnd ? $"The {attempt.Name()} was never reported complete, so only its cost and start can be corrected."
            : null;
        if (fault is not null)
        {
            throw RefusedException.NotAllowed(fault);
        }
    }

    private static Booking WithResult(PortfolioState state, Attempt attempt, CorrectAttempt request, Booking booking)
    {
        ProjectState project = state.Projects[attempt.Project];
        ProjectTask task = project.RequireTask(attempt.Task);
        Booking old = attempt.Booking;
        DateTimeOffset finishedAt = booking.FinishedAt ?? booking.StartedAt;
        Outcome? named = request.Outcome is { } id ? task.OutcomeNamed(id, request.Success) : null;
        bool success = named?.Success ?? request.Success ?? true;
        AttemptResult result = success ? AttemptResult.Success : AttemptResult.Failure;
        if (named is not null || result != old.Result)
        {
            Outcome outcome = named ?? NearestOutcome.To(success, booking.Cost, (finishedAt - booking.StartedAt) / state.Portfolio.Tick, task, project.ModelOf(attempt).PreviousOutcome);

            // A cost that was only the old outcome's modelled one was never a fact.
            bool isModelledCost = request.Cost is null && outcome.Id != old.Outcome && attempt.Completed is { Report: CompletionReport { Cost: null } }
                && task.Outcomes.Any(earlier => (earlier.Id == old.Outcome || old.Outcome is null) && earlier.Cost == old.Cost);
            booking = booking with { Result = result, Outcome = outcome.Success == success ? outcome.Id : null, Cost = isModelledCost ? outcome.Cost : booking.Cost };
        }

        // Revenue that was booked stays, even if its curve has been revised since, unless what earned it has changed.
        return (result, booking.FinishedAt) == (old.Result, old.FinishedAt)
            ? booking
            : booking with { Revenue = success ? Books.RevenueFor(state, project.Project, task, finishedAt) : null };
    }
}
