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
        if (state.Reports.TryGetValue(report.ReportId, out AcceptedReport? earlier))
        {
            return earlier.Report == report ? null : RejectReusedId(report, earlier);
        }

        try
        {
            state.RefuseIfArchived();
            return report switch
            {
                TaskReport taskReport => TaskReportRules.Judge(state, taskReport, now),
                LabDownReport down => JudgeLabDown(state, down, now),
                LabUpReport up => JudgeLabUp(state, up, now),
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
        LabId? hinted = hints.FirstOrDefault(hint => state.Portfolio.Labs.Any(lab => lab.Id == hint));
        LabId? commanded = report is TaskReport taskReport ? LikelyAttempt(state, taskReport)?.Lab : null;
        LabId? onlyLab = state.Portfolio.Labs is [var only] ? only.Id : null;
        return hinted ?? commanded ?? onlyLab;
    }

    private static Attempt? LikelyAttempt(PortfolioState state, TaskReport report)
    {
        ProjectState? project = state.Projects.GetValueOrDefault(report.Project ?? "");
        return state.AttemptOf(report.CommandId ?? "")
            ?? project?.Attempts.LastOrDefault(attempt => attempt.Task == report.Task);
    }

    private static ReportRejected RejectReusedId(Report report, AcceptedReport earlier)
    {
        string reason = $"The id {Quote(report.ReportId)} was accepted at version {earlier.Version} "
            + "with other content. Give each report its own id.";
        return new ReportRejected(report.ReportId, RejectionCode.ReportIdReused, reason, report);
    }

    private static LabUp JudgeLabUp(PortfolioState state, LabUpReport report, DateTimeOffset now) =>
        new(report.ReportId, state.LabNamed(report.Lab).Id, state.ResolveOccurredAt(report.OccurredAt, now), report);

    private static LabDown JudgeLabDown(PortfolioState state, LabDownReport report, DateTimeOffset now)
    {
        LabId lab = state.LabNamed(report.Lab).Id;
        DateTimeOffset at = state.ResolveOccurredAt(report.OccurredAt, now);
        DateTimeOffset? until = state.ResolveFuture("until", report.Until, at);
        LabState? known = state.Labs.GetValueOrDefault(lab);

        // An outage may be reported after it is over. A task that started once the lab was back is not affected.
        DateTimeOffset? backAt = known?.At > at ? known.At : until;
        Attempt? affected = state.Running
            .FirstOrDefault(attempt => attempt.Lab == lab && (backAt is null || attempt.StartedAt < backAt));

        // A lab that was already down is only moving its return date, and has said before what became of its task.
        bool wasAlreadyDown = known?.At <= at && state.IsDown(lab, at);
        bool isLost = report.TaskLost ?? !wasAlreadyDown;
        LostAttempt? lost = affected is not null && isLost
            ? new LostAttempt(affected.CommandId, affected.Project, affected.Task, report.Cost ?? 0)
            : null;
        return new LabDown(report.ReportId, lab, at, report, until, lost);
    }
}
