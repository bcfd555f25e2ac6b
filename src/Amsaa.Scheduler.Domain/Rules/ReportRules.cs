using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Whether a report fits what is known.</summary>
public static class ReportRules
{
    /// <returns>The event to store, or null for a repeat of an accepted report.</returns>
    public static PortfolioEvent? Judge(PortfolioState state, Report report, DateTimeOffset now)
    {
        try
        {
            if (state.Reports.TryGetValue(report.ReportId, out AcceptedReport? earlier))
            {
                return earlier.Report == report ? null : throw new RefusedException(
                    RejectionCode.ReportIdReused, $"The id {Quote(report.ReportId)} was accepted at version {earlier.Version} with other content. Give each report its own id.");
            }

            state.RefuseIfArchived();
            return report switch
            {
                TaskReport aboutTask => TaskReportRules.Judge(state, state.AttemptNamed(aboutTask.CommandId, aboutTask.Project, aboutTask.Task), aboutTask, now),
                LabDownReport down => GoDown(state, down, now),
                LabUpReport up => new LabUp(up.ReportId, state.LabNamed(up.Lab).Id, state.Occurred(up.OccurredAt, now), up),
                _ => throw new ArgumentOutOfRangeException(nameof(report)),
            };
        }
        catch (RefusedException refused)
        {
            return new ReportRejected(report.ReportId, refused.Code, refused.Message, report);
        }
    }

    /// <summary>The lab that sent a report, as far as can be told.</summary>
    /// <param name="hints">Names that may be the lab's, the likeliest first.</param>
    public static LabId? SenderOf(PortfolioState state, Report report, IEnumerable<LabId?> hints)
    {
        Attempt? attempt = report is not TaskReport named ? null
            : state.AttemptOf(named.CommandId ?? "") ?? state.Projects.GetValueOrDefault(named.Project ?? "")?.Attempts.LastOrDefault(earlier => earlier.Task == named.Task);
        return hints.FirstOrDefault(hint => state.Portfolio.Labs.Any(lab => lab.Id == hint)) ?? attempt?.Lab ?? (state.Portfolio.Labs is [var only] ? only.Id : null);
    }

    private static LabDown GoDown(PortfolioState state, LabDownReport report, DateTimeOffset now)
    {
        LabId lab = state.LabNamed(report.Lab).Id;
        DateTimeOffset at = state.Occurred(report.OccurredAt, now);
        DateTimeOffset? until = state.Coming("until", report.Until, at);
        LabState? known = state.Labs.GetValueOrDefault(lab);

        // An outage that is heard of late spares a task that was commanded once the lab was back.
        DateTimeOffset? backAt = known?.At > at ? known.At : until;
        Attempt? running = state.Running.FirstOrDefault(attempt => attempt.Lab == lab && !(attempt.StartedAt >= backAt));

        // A lab that only moves its return date has already said what became of its task.
        bool isLost = report.TaskLost ?? !(known?.At <= at && state.IsDown(lab, at));
        return new LabDown(report.ReportId, lab, at, report, until, running is null || !isLost ? null : new LostAttempt(running.CommandId, running.Project, running.Task, report.Cost ?? 0));
    }
}
