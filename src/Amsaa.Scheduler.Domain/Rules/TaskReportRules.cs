using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>What a report on one attempt puts in the books.</summary>
internal static class TaskReportRules
{
    /// <exception cref="RefusedException">The report does not fit.</exception>
    public static TaskEvent Judge(PortfolioState state, TaskReport report, DateTimeOffset now)
    {
        Attempt attempt = state.AttemptNamed(report.CommandId, report.Project, report.Task);
        return attempt.Stamp<TaskEvent>(report switch
        {
            CompletionReport completion => Complete(state, attempt, completion, now),
            StartReport start => Start(state, attempt, start, now),
            DeclineReport decline => Decline(state, attempt, decline, now),
            FinishReport estimate => ReviseFinish(state, attempt, estimate, now),
            _ => throw new ArgumentOutOfRangeException(nameof(report)),
        });
    }

    private static TaskCompleted Complete(
        PortfolioState state, Attempt attempt, CompletionReport report, DateTimeOffset now)
    {
        ProjectState project = state.Projects[attempt.Project];
        DateTimeOffset? reported = state.Resolve("finishedAt", report.FinishedAt);
        if (!EndedBeforeItsLabWentDown(project, attempt, reported))
        {
            attempt.StillRunning();
        }

        (ProjectTask task, int previousOutcome) = project.ModelOf(attempt);
        Outcome? named = report.Outcome is { } id ? task.OutcomeNamed(id, report.Success) : null;
        DateTimeOffset startedAt = attempt.StartIfEndedAt(reported);
        DateTimeOffset finishedAt = state.ResolvePast("finishedAt", report.FinishedAt, now, earliest: startedAt)
            ?? (now < startedAt ? startedAt : now);
        double duration = (finishedAt - startedAt) / state.Portfolio.Tick;
        Outcome outcome = named ?? NearestOutcome.To(report.Success, report.Cost, duration, task, previousOutcome);
        bool isModelled = outcome.Success == report.Success;
        return new TaskCompleted
        {
            ReportId = report.ReportId,
            Success = report.Success,
            Outcome = isModelled ? outcome.Id : null,
            FinishedAt = finishedAt,
            Cost = report.Cost ?? outcome.Cost,
            Revenue = report.Success ? Books.RevenueFor(state, project.Project, task, finishedAt) : null,
            Inferred = [.. InferredFields(report, isModelled)],
            Report = report,
        };
    }

    private static IEnumerable<string> InferredFields(CompletionReport report, bool isModelled)
    {
        if (report.Outcome is null && isModelled)
        {
            yield return "outcome";
        }

        if (report.Cost is null)
        {
            yield return "cost";
        }

        if (report.FinishedAt is null)
        {
            yield return "finishedAt";
        }
    }

    /// <summary>
    /// The outage was reported first, so the attempt was booked as lost. Its result still counts, unless another
    /// attempt has given the task a result since.
    /// </summary>
    private static bool EndedBeforeItsLabWentDown(ProjectState project, Attempt attempt, DateTimeOffset? finishedAt) =>
        attempt.End is { Result: AttemptResult.Lost } lost
        && finishedAt <= lost.At
        && project.CurrentTask?.Id == attempt.Task;

    private static TaskStarted Start(PortfolioState state, Attempt attempt, StartReport report, DateTimeOffset now)
    {
        if (attempt.Started is { } earlier)
        {
            throw new RefusedException(
                RejectionCode.AlreadyReported,
                $"Report {Quote(earlier.ReportId)} has already said that the {attempt.Name()} started.");
        }

        // The lab may have missed the cancellation. A rejection tells it to stop.
        if (WasCalledOffBefore(attempt, state.Resolve("startedAt", report.StartedAt)))
        {
            attempt.StillRunning();
        }

        DateTimeOffset latest = attempt.End?.At ?? now;
        DateTimeOffset? reported = state.ResolvePast("startedAt", report.StartedAt, now, attempt.EarliestStart, latest);

        // A start with no time means now, unless the task has ended or was running before the portfolio was defined.
        DateTimeOffset assumed = attempt is { End: null, IsAdopted: false } ? now : attempt.IssuedAt;
        return new TaskStarted(report.ReportId, reported ?? assumed, report);
    }

    private static bool WasCalledOffBefore(Attempt attempt, DateTimeOffset? startedAt)
    {
        if (attempt is not { Completed: null, End: { } end })
        {
            return false;
        }

        bool wasNeverStarted = end.Result is AttemptResult.Withdrawn or AttemptResult.Declined;
        return wasNeverStarted || startedAt is null || startedAt > end.At;
    }

    private static TaskDeclined Decline(PortfolioState state, Attempt attempt, DeclineReport report, DateTimeOffset now)
    {
        attempt.StillRunning();
        DateTimeOffset at = state.ResolveOccurredAt(report.OccurredAt, now, earliest: attempt.IssuedAt);
        return new TaskDeclined(report.ReportId, at, report);
    }

    /// <summary>An estimate that arrives after the task's completion is stored, and changes nothing.</summary>
    private static FinishRevised ReviseFinish(
        PortfolioState state, Attempt attempt, FinishReport report, DateTimeOffset now)
    {
        if (attempt.Completed is null)
        {
            attempt.StillRunning();
        }

        DateTimeOffset at = state.ResolveOccurredAt(report.OccurredAt, now, earliest: attempt.IssuedAt);
        DateTimeOffset expected = state.ResolveFuture("expectedFinishAt", report.ExpectedFinishAt, at) ?? at;
        return new FinishRevised(report.ReportId, at, expected, report);
    }
}
