using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>A state as rows of plain text, for a terminal or a page.</summary>
public static class StateTable
{
    public static string[] Headings =>
        ["Project", "Status", "Task", "Lab", "Started", "Finished", "Result", "Cost", "Revenue"];

    public static string Title(string id, PortfolioState state) =>
        $"{id} at version {state.Version}, recorded {Time(state.RecordedAt)}: {Word(Statuses.Of(state))}";

    /// <summary>A row for each task or attempt. Only a project's first row names it.</summary>
    public static IEnumerable<string[]> Rows(PortfolioState state)
    {
        foreach (ProjectState project in state.ProjectsInOrder)
        {
            ProjectView view = ProjectView.Of(state, project);
            IEnumerable<string[]> tasks = DoneBefore(project.Project)
                .Select(done => DoneCells(done.Task, done.Outcome))
                .Concat(view.Attempts.Select(AttemptCells))
                .Concat(ComingRows(view, project));
            foreach ((int index, string[] cells) in tasks.Index())
            {
                yield return index == 0 ? [view.Id.Value, Word(view.Status), .. cells] : ["", "", .. cells];
            }
        }
    }

    /// <summary>What follows the rows.</summary>
    public static IEnumerable<string> Notes(PortfolioState state)
    {
        string soFar = $"Profit so far, discounted: {NumberText.Money(Books.ProfitOf(state).ToDouble())}.";
        yield return state.LastDecision?.ExpectedProfit is { } profit
            ? $"{soFar} The decision at version {state.LastDecisionVersion} expected {NumberText.Money(profit)} in all."
            : soFar;
        foreach (Lab lab in state.Portfolio.Labs)
        {
            if (state.IsDown(lab.Id, state.RecordedAt) && state.Labs[lab.Id].Until is { } until)
            {
                yield return $"Lab {Quoted(lab.Id)} is down until {Time(until)}.";
            }
        }

        if (state.Proposal is { Start: [_, ..] starts })
        {
            yield return $"It is proposed to start {Starts(starts)}.";
        }

        foreach (string matter in Attention.For(state))
        {
            yield return $"Attention: {matter}";
        }
    }

    private static string[] DoneCells(TaskId task, Outcome outcome) =>
        [task.Value, "", "", "before the start", $"{(outcome.Success ? "success" : "failure")} ({outcome.Id})", "", ""];

    private static string[] AttemptCells(AttemptView attempt)
    {
        string result = (attempt.Result, LabActivities.Of(attempt)) switch
        {
            ({ } ended, _) => Word(ended),
            (_, LabActivity.Overdue) => "running, overdue",
            (_, var activity) => Word(activity),
        };
        return
        [
            attempt.Task.Value,
            attempt.Lab.Value,
            Time(attempt.StartedAt),
            Time(attempt.FinishedAt),
            attempt.Outcome is null ? result : $"{result} ({attempt.Outcome})",
            Money(attempt.Cost),
            Money(attempt.Revenue),
        ];
    }

    /// <summary>The next task unless it is running, and a pinned one.</summary>
    private static IEnumerable<string[]> ComingRows(ProjectView view, ProjectState project)
    {
        if (project.Running is null && view.CurrentTask is { } next && next != view.Pin?.Task)
        {
            yield return [next.Value, "", "", "", "not started", "", ""];
        }

        if (view.Pin is { } pin)
        {
            yield return [pin.Task.Value, pin.Lab?.Value ?? "", "", "", "pinned", "", ""];
        }
    }

    private static string Time(DateTimeOffset? time) => time is { } known ? ReportedTimes.Show(known) : "";

    private static string Money(decimal? amount) =>
        amount is { } value ? Amount(Math.Round(value, Math.Abs(value) < 1 ? 6 : 2)) : "";
}
