using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Web.Callers;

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

    /// <param name="state">The one that the report is judged on, since a task can move to another lab.</param>
    /// <exception cref="ForbiddenException">
    /// It is not the caller's to send. A report on something that does not exist gets the same answer, because a
    /// rejection would list what does exist.
    /// </exception>
    public static void RequireOwn(this Caller caller, Report report, PortfolioState state)
    {
        if (caller.Labs is not null && !IsOwn(caller, report, state))
        {
            throw new ForbiddenException(
                $"{caller.Actor} may report only on its own labs and the tasks commanded to them, "
                + "and this report names none of those. Check its ids.");
        }
    }

    private static bool IsOwn(Caller caller, Report report, PortfolioState state) => report switch
    {
        LabStatusReport { Lab: var lab } =>
            caller.HasLab(lab) && (IsRepeat(report, state) || state.Portfolio.Labs.Any(known => known.Id == lab)),
        TaskReport aboutTask => AttemptsMeantBy(aboutTask, state).Any(attempt => caller.HasLab(attempt.Lab)),
        _ => false,
    };

    private static IEnumerable<Attempt> AttemptsMeantBy(TaskReport report, PortfolioState state)
    {
        if (report.CommandId is { } command)
        {
            return state.AttemptOf(command) is { } attempt ? [attempt] : [];
        }

        if (state.Projects.GetValueOrDefault(report.Project ?? "") is not { } project)
        {
            return [];
        }

        // A lab that declined a task may send that report again, though the task has gone to another lab since.
        IEnumerable<Attempt> attempts =
            project.Attempts.Where(attempt => report.Task is null || attempt.Task == report.Task);
        return IsRepeat(report, state) ? attempts : attempts.TakeLast(1);
    }

    private static bool IsRepeat(Report report, PortfolioState state) =>
        state.Reports.GetValueOrDefault(report.ReportId)?.Report == report;
}
