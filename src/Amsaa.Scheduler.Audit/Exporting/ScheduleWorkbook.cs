using Amsaa.Import.Writing;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Audit.Exporting;

/// <summary>The current schedule as a workbook. Its times are in the portfolio's time zone, or else in UTC.</summary>
public sealed class ScheduleWorkbook
{
    private const double LargestDecimal = 1e28;

    private readonly PortfolioState _state;
    private readonly ProjectView[] _projects;

    private ScheduleWorkbook(PortfolioState state)
    {
        _state = state;
        _projects = [.. state.ProjectsInOrder.Select(project => ProjectView.Of(state, project))];
    }

    private IEnumerable<(ProjectId Project, AttemptView Attempt)> Attempts =>
        _projects.SelectMany(project => project.Attempts, (project, attempt) => (project.Id, attempt));

    public static byte[] Write(string id, PortfolioState state)
    {
        var workbook = new ScheduleWorkbook(state);
        return WorkbookWriter.Write(workbook.Now(), workbook.Projects(), workbook.Done(), workbook.About(id));
    }

    private static object?[] DoneBeforeRow(ProjectId project, TaskId task, Outcome outcome) =>
    [
        project, task, null, outcome.Success ? "success" : "failure", outcome.Id, null, "before the start",
    ];

    private static object?[] ProposedRow(CommandedStart start) =>
        [start.Lab, "proposed", start.Project, start.Task];

    private OutputSheet Now()
    {
        ILookup<LabId, object?[]> running = Attempts
            .Where(work => work.Attempt.Result is null)
            .ToLookup(work => work.Attempt.Lab, work => RunningRow(work.Project, work.Attempt));
        ILookup<LabId, CommandedStart> proposed = (_state.Proposal?.Start ?? []).ToLookup(start => start.Lab);
        List<object?[]> rows = [];
        foreach (LabId lab in _state.Portfolio.Labs.Select(lab => lab.Id))
        {
            rows.AddRange(running[lab]);
            rows.AddRange(proposed[lab].Select(ProposedRow));
            if (!running.Contains(lab) && !proposed.Contains(lab))
            {
                rows.Add([lab, Word(LabActivities.Of(_state, lab, running: null, _state.RecordedAt))]);
            }
        }

        return new("Now", ["Lab", "Status", "Project", "Task", WithZone("Started"), WithZone("Due by")], [.. rows]);
    }

    private object?[] RunningRow(ProjectId project, AttemptView attempt) =>
    [
        attempt.Lab, Word(LabActivities.Of(attempt)), project, attempt.Task,
        Local(attempt.StartedAt), Local(attempt.DueAt),
    ];

    private OutputSheet Projects() => new(
        "Projects",
        [
            "Project", "Status", "Current task", "Tasks passed", "Tasks",
            WithZone("Release"), WithCurrency("Profit so far"),
        ],
        [.. _projects.Select(view => ProjectRow(view, _state.Projects[view.Id]))]);

    private object?[] ProjectRow(ProjectView view, ProjectState project) =>
    [
        view.Id, Word(view.Status), view.CurrentTask, project.TasksPassed, project.Project.Tasks.Length,
        Local(view.Release), view.Profit,
    ];

    private OutputSheet Done()
    {
        IEnumerable<object?[]> before = _state.Portfolio.Projects
            .SelectMany(DoneBefore, (project, done) => DoneBeforeRow(project.Id, done.Task, done.Outcome));
        IEnumerable<object?[]> since = Attempts
            .Where(work => work.Attempt.Result is not null)
            .OrderBy(work => work.Attempt.FinishedAt)
            .Select(work => DoneRow(work.Project, work.Attempt));
        return new(
            "Done",
            [
                "Project", "Task", "Lab", "Result", "Outcome",
                WithZone("Started"), WithZone("Finished"), WithCurrency("Cost"), WithCurrency("Revenue"),
            ],
            [.. before, .. since]);
    }

    private object?[] DoneRow(ProjectId project, AttemptView attempt) =>
    [
        project, attempt.Task, attempt.Lab,
        attempt.Result is { } result ? Word(result) : null, attempt.Outcome,
        Local(attempt.StartedAt), Local(attempt.FinishedAt), attempt.Cost, attempt.Revenue,
    ];

    private OutputSheet About(string id)
    {
        double? expected = _state.LastDecision?.ExpectedProfit;
        bool fitsDecimal = expected is > -LargestDecimal and < LargestDecimal;
        return new(
            "About",
            ["Item", "Value"],
            [
                ["Portfolio", id],
                ["Status", Word(Statuses.Of(_state))],
                ["Version of the log", Amount(_state.Version)],
                [WithZone("Recorded"), Local(_state.RecordedAt)],
                [WithCurrency("Profit so far"), Books.ProfitOf(_state).Amount],
                [WithCurrency("Expected profit"), fitsDecimal ? (decimal?)expected : null],
                .. Attention.For(_state).Select(object?[] (matter) => ["Attention", matter]),
            ]);
    }

    private string WithZone(string heading) => $"{heading} ({_state.Portfolio.TimeZone ?? "UTC"})";

    private string WithCurrency(string heading) =>
        _state.Portfolio.Currency is { } currency ? $"{heading} ({currency})" : heading;

    // A time at either end of the calendar cannot take every offset.
    private DateTime? Local(DateTimeOffset? instant) =>
        instant is { Year: > 1 and < 9999 } known && _state.Portfolio.TimeZone is { } zone
            ? TimeZones.LocalTimeIn(zone, known)
            : instant?.UtcDateTime;
}
