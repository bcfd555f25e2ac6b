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
    public static TaskEvent Judge(PortfolioState state, Attempt attempt, TaskReport report, DateTimeOffset now) => attempt.Stamp<TaskEvent>(report switch
    {
        CompletionReport completion => Complete(state, attempt, completion, now),
        StartReport start => Start(state, attempt, start, now),
        DeclineReport decline => new TaskDeclined(decline.ReportId, state.Occurred(decline.OccurredAt, now, attempt.StillRunning().IssuedAt), decline),
        FinishReport estimate => Estimate(state, attempt, estimate, now),
        _ => throw new ArgumentOutOfRangeException(nameof(report)),
    });

    private static TaskCompleted Complete(PortfolioState state, Attempt attempt, CompletionReport report, DateTimeOffset now)
    {
        ProjectState project = state.Projects[attempt.Project];
        DateTimeOffset? reported = state.Resolve("finishedAt", report.FinishedAt);
        if (!EndedBeforeItsLabWentDown(project, attempt, reported))
        {
            attempt.StillRunning();
        }

        (ProjectTask task, int previousOutcome) = project.ModelOf(attempt);
        Outcome? named = report.Outcome is { } id ? task.OutcomeNamed(id, report.Success) : null;
        DateTimeOffset startedAt = attempt.StartIfEnded(reported);
        DateTimeOffset finishedAt = state.Past("finishedAt", report.FinishedAt, now, startedAt) ?? (now < startedAt ? startedAt : now);
        Outcome outcome = named ?? NearestOutcome.To(report.Success, report.Cost, (finishedAt - startedAt) / state.Portfolio.Tick, task, previousOutcome);
        bool modelled = outcome.Success == report.Success;
        (string Field, bool Inferred)[] fields =
            [("outcome", named is null && modelled), ("cost", report.Cost is null), ("finishedAt", report.FinishedAt is null)];
        return new TaskCompleted
        {
            ReportId = report.ReportId,
            Success = report.Success,
            Outcome = modelled ? outcome.Id : null,
            FinishedAt = finishedAt,
            Cost = report.Cost ?? outcome.Cost,
            Revenue = report.Success ? Books.RevenueFor(state, project.Project, task, finishedAt) : null,
            Inferred = [.. fields.Where(field => field.Inferred).Select(field => field.Field)],
            Report = report,
        };
    }

    /// <summary>The two reports crossed. The result then stands, unless the task has been run again to its end.</summary>
    private static bool EndedBeforeItsLabWentDown(ProjectState project, Attempt attempt, DateTimeOffset? finishedAt) =>
        attempt.End is { Result: AttemptResult.Lost } lost && finishedAt <= lost.At && project.CurrentTask?.Id == attempt.Task;

    private static TaskStarted Start(PortfolioState state, Attempt attempt, StartReport report, DateTimeOffset now)
    {
        if (attempt.Started is { } earlier)
        {
            throw new RefusedException(RejectionCode.AlreadyReported, $"Report {Quote(earlier.ReportId)} has already said that the {attempt.Name()} started.");
        }

        // The lab may have missed the cancellation, and must hear that it should stop.
        DateTimeOffset? reported = state.Resolve("startedAt", report.StartedAt);
        if (attempt is { Completed: null, End: { } off } && (off.Result is AttemptResult.Withdrawn or AttemptResult.Declined || !(reported <= off.At)))
        {
            attempt.StillRunning();
        }

        // A start that is reported after the end, with no time, says nothing about when it was.
        DateTimeOffset? startedAt = state.Past("startedAt", report.StartedAt, now, attempt.IsAdopted ? null : attempt.IssuedAt, attempt.End?.At ?? now);
        return new TaskStarted(report.ReportId, startedAt ?? (attempt is { End: null, IsAdopted: false } ? now : attempt.IssuedAt), report);
    }

    /// <summary>One that comes after the task's end is kept, like a late start, and changes nothing.</summary>
    private static FinishRevised Estimate(PortfolioState state, Attempt attempt, FinishReport report, DateTimeOffset now)
    {
        DateTimeOffset at = state.Occurred(report.OccurredAt, now, (attempt.Completed is null ? attempt.StillRunning() : attempt).IssuedAt);
        return new FinishRevised(report.ReportId, at, state.Coming("expectedFinishAt", report.ExpectedFinishAt, at) ?? at, report);
    }
}
