using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Web.Callers;

internal sealed class ForbiddenException(string reason) : Exception(reason);

/// <summary>Keeps a caller who is limited to some labs away from the others' work.</summary>
internal static class LabLimit
{
    /// <exception cref="ForbiddenException">The lab is not one of the caller's.</exception>
    public static void RequireLab(this Caller caller, string? lab)
    {
        if (!string.IsNullOrEmpty(lab) && !caller.HasLab(lab))
        {
            throw new ForbiddenException($"{caller.Actor} is limited to other labs than {UserText.Quote(lab)}.");
        }
    }

    /// <param name="state">The one that the report is judged on, since a task can move to another lab at any time.</param>
    /// <exception cref="ForbiddenException">It is not the caller's to send. What does not exist is refused in the same words, because a rejection would name what does.</exception>
    public static void RequireOwn(this Caller caller, Report report, PortfolioState state)
    {
        bool isOwn = caller.Labs is null || report switch
        {
            LabStatusReport { Lab: var lab } => caller.HasLab(lab) && (IsRepeat(report, state) || state.Portfolio.Labs.Any(known => known.Id == lab)),
            TaskReport aboutTask => AttemptsMeantBy(aboutTask, state).Any(attempt => caller.HasLab(attempt.Lab)),
            _ => false,
        };
        if (!isOwn)
        {
            throw new ForbiddenException($"{caller.Actor} may report only on its own labs and the tasks commanded to them, and this report names none of those. Check its ids.");
        }
    }

    private static IEnumerable<Attempt> AttemptsMeantBy(TaskReport report, PortfolioState state)
    {
        if (report.CommandId is { } command)
        {
            return state.AttemptOf(command) is { } attempt ? [attempt] : [];
        }

        // A lab that declined a task must get its answer again, though the task has gone to another lab since.
        IEnumerable<Attempt> attempts = state.Projects.GetValueOrDefault(report.Project ?? "")?.Attempts.Where(attempt => attempt.Task == (report.Task ?? attempt.Task)) ?? [];
        return IsRepeat(report, state) ? attempts : attempts.TakeLast(1);
    }

    private static bool IsRepeat(Report report, PortfolioState state) => state.Reports.GetValueOrDefault(report.ReportId)?.Report == report;
}
