using Amsaa.Import.Writing;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Audit.Exporting;

/// <summary>The current schedule as a workbook. Its times are in the portfolio's time zone, or else in UTC.</summary>
public static class ScheduleWorkbook
{
    public static byte[] Write(string id, PortfolioState state)
    {
        string zone = $" ({state.Portfolio.TimeZone ?? "UTC"})", money = state.Portfolio.Currency is { } currency ? $" ({currency})" : "";
        ProjectView[] projects = [.. state.ProjectsInOrder.Select(project => ProjectView.Of(state, project))];
        return WorkbookWriter.Write(
            new OutputSheet("Now", ["Lab", "Status", "Project", "Task", "Started" + zone, "Due by" + zone], [.. Now(state, projects)]),
            new OutputSheet("Projects", ["Project", "Status", "Current task", "Tasks passed", "Tasks", "Release" + zone, "Profit so far" + money], [.. projects.Select(project => ProjectRow(state, project))]),
            new OutputSheet("Done", ["Project", "Task", "Lab", "Result", "Outcome", "Started" + zone, "Finished" + zone, "Cost" + money, "Revenue" + money], [.. Done(state, projects)]),
            new OutputSheet("About", ["Item", "Value"], [.. About(id, state, zone, money)]));
    }

    private static IEnumerable<object?[]> Now(PortfolioState state, ProjectView[] projects)
    {
        ILookup<LabId, object?[]> running = projects.SelectMany(project => project.Attempts.Where(attempt => attempt.Result is null).Select(attempt => (project.Id, Attempt: attempt))).ToLookup(
            work => work.Attempt.Lab,
            object?[] (work) => [work.Attempt.Lab, Word(LabActivities.Of(work.Attempt)), work.Id, work.Attempt.Task, Local(state, work.Attempt.StartedAt), Local(state, work.Attempt.DueAt)]);
        ILookup<LabId, object?[]> proposed = (state.Proposal?.Start ?? []).ToLookup(start => start.Lab, object?[] (start) => [start.Lab, "proposed", start.Project, start.Task]);
        return state.Portfolio.Labs.SelectMany(lab => running[lab.Id].Concat(proposed[lab.Id]).DefaultIfEmpty([lab.Id, Word(LabActivities.Of(state, lab.Id, null, state.RecordedAt))]));
    }

    private static object?[] ProjectRow(PortfolioState state, ProjectView view) =>
        [view.Id, Word(view.Status), view.CurrentTask, state.Projects[view.Id].TasksPassed, state.Projects[view.Id].Project.Tasks.Length, Local(state, view.Release), view.Profit];

    private static IEnumerable<object?[]> Done(PortfolioState state, ProjectView[] projects) =>
    [
        .. state.Portfolio.Projects.SelectMany(project => DoneBefore(project).Select(object?[] (done) =>
            [project.Id, done.Task, null, done.Outcome.Success ? "success" : "failure", done.Outcome.Id, null, "before the start"])),
        .. from project in projects
           from attempt in project.Attempts
           where attempt.Result is not null
           orderby attempt.FinishedAt
           select new object?[]
           {
               project.Id, attempt.Task, attempt.Lab, attempt.Result is { } fate ? Word(fate) : null, attempt.Outcome,
               Local(state, attempt.StartedAt), Local(state, attempt.FinishedAt), attempt.Cost, attempt.Revenue,
           },
    ];

    private static IEnumerable<object?[]> About(string id, PortfolioState state, string zone, string money) =>
    [
        ["Portfolio", id],
        ["Status", Word(Statuses.Of(state))],
        ["Version of the log", Amount(state.Version)],
        ["Recorded" + zone, Local(state, state.RecordedAt)],
        ["Profit so far" + money, Books.ProfitOf(state).Amount],
        ["Expected profit" + money, state.LastDecision?.ExpectedProfit is { } expected && Math.Abs(expected) < 1e28 ? (decimal)expected : null],
        .. Attention.For(state).Select(object?[] (matter) => ["Attention", matter]),
    ];

    // A time at either end of the calendar cannot take every offset.
    private static DateTime? Local(PortfolioState state, DateTimeOffset? instant) =>
        instant is { Year: > 1 and < 9999 } known && state.Portfolio.TimeZone is { } zone ? TimeZones.ClockIn(zone, known) : instant?.UtcDateTime;
}
