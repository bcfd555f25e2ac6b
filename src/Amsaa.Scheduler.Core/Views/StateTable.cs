using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>A state as rows of plain text, for a terminal or a page.</summary>
public static class StateTable
{
    public static string[] Headings => ["Project", "Status", "Task", "Lab", "Started", "Finished", "Result", "Cost", "Revenue"];

    public static string Title(string id, PortfolioState state) => $"{id} at version {state.Version}, recorded {ReportedTimes.Show(state.RecordedAt)}: {Word(Statuses.Of(state))}";

    public static IEnumerable<string[]> Rows(PortfolioState state) => state.ProjectsInOrder.SelectMany(project =>
    {
        ProjectView view = ProjectView.Of(state, project);
        IEnumerable<string[]> tasks = DoneBefore(project.Project)
            .Select(string[] (done) => [done.Task.Value, "", "", "before the start", $"{(done.Outcome.Success ? "success" : "failure")} ({done.Outcome.Id})", "", ""])
            .Concat(view.Attempts.Select(Cells))
            .Concat(Ahead(view, project));
        return tasks.Select(string[] (cells, index) => [index == 0 ? view.Id.Value : "", index == 0 ? Word(view.Status) : "", .. cells]);
    });

    /// <summary>What follows the rows.</summary>
    public static IEnumerable<string> Notes(PortfolioState state) =>
    [
        $"Profit so far, discounted: {NumberText.Money(Books.ProfitOf(state).ToDouble())}."
            + (state.LastDecision?.ExpectedProfit is { } profit ? $" The decision at version {state.LastDecisionVersion} expected {NumberText.Money(profit)} in all." : ""),
        .. state.Portfolio.Labs.Select(lab => (lab.Id, state.Labs.GetValueOrDefault(lab.Id)?.Until)).Where(lab => lab.Until is not null && state.IsDown(lab.Id, state.RecordedAt))
            .Select(lab => $"Lab {Quoted(lab.Id)} is down until {Time(lab.Until)}."),
        .. state.Proposal is { Start: [_, ..] starts } ? [$"It is proposed to start {Starts(starts)}."] : (string[])[],
        .. Attention.For(state).Select(matter => $"Attention: {matter}"),
    ];

    private static string[] Cells(AttemptView attempt)
    {
        string result = (attempt.Result, LabActivities.Of(attempt)) switch
        {
            ({ } ended, _) => Word(ended),
            (_, LabActivity.Overdue) => "running, overdue",
            (_, var activity) => Word(activity),
        };
        return
        [
            attempt.Task.Value, attempt.Lab.Value, Time(attempt.StartedAt), Time(attempt.FinishedAt),
            attempt.Outcome is null ? result : $"{result} ({attempt.Outcome})", Money(attempt.Cost), Money(attempt.Revenue),
        ];
    }

    /// <summary>The next task unless it is running, and a pinned one.</summary>
    private static IEnumerable<string[]> Ahead(ProjectView view, ProjectState project) =>
        new[] { project.Running is null ? view.CurrentTask : null, view.Pin?.Task }.OfType<TaskId>().Distinct()
            .Select(string[] (task) => task == view.Pin?.Task ? [task.Value, view.Pin.Lab?.Value ?? "", "", "", "pinned", "", ""] : [task.Value, "", "", "", "not started", "", ""]);

    private static string Time(DateTimeOffset? time) => time is { } known ? ReportedTimes.Show(known) : "";

    private static string Money(decimal? amount) => amount is { } value ? Amount(Math.Round(value, Math.Abs(value) < 1 ? 6 : 2)) : "";
}
