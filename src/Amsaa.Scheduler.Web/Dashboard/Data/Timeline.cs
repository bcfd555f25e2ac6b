using Amsaa.Planning.Forecasting;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <param name="Kind">Its CSS class: success, failure, stopped, running, overdue or likely.</param>
/// <param name="Description">For a tooltip or a screen reader.</param>
internal sealed record Bar(string Kind, DateTimeOffset From, DateTimeOffset To, string Label, string Description);

/// <summary>A status that only a forecast can give, because the planner never drops a project for good.</summary>
internal enum ForecastStatus
{
    /// <summary>It waits, and no scenario runs it to its end.</summary>
    LeftOut,
}

/// <summary>A Gantt chart's bars and axis.</summary>
internal sealed class Timeline
{
    private static readonly Ticks ShortestAxis = new(4);

    private readonly Snapshot _snapshot;

    /// <param name="forecast">Null to show no future. It may be older than the snapshot.</param>
    public Timeline(Snapshot snapshot, DetailedForecast? forecast, IEnumerable<ProjectState> projects)
    {
        _snapshot = snapshot;
        ILookup<ProjectId, LikelyTask> likely = (forecast?.Tasks ?? []).ToLookup(task => task.Project);
        Rows = [.. projects.Select(project => (project, BarsOf(project, [.. likely[project.Project.Id]])))];

        IEnumerable<DateTimeOffset> ends = Rows
            .SelectMany(row => row.Bars)
            .SelectMany(bar => new[] { bar.From, bar.To })
            .DefaultIfEmpty(snapshot.Now);
        DateTimeOffset first = ends.Min();
        DateTimeOffset last = ends.Append(State.After(first, ShortestAxis)).Max();
        Axis = new TimeAxis(Format.Clock(first), Format.Clock(last));
    }

    public (ProjectState Project, Bar[] Bars)[] Rows { get; }

    public TimeAxis Axis { get; }

    private PortfolioState State => _snapshot.State;

    private PortfolioFormat Format => _snapshot.Format;

    /// <summary>False for a task that has started since it was forecast, or now never will.</summary>
    public static bool IsAhead(ProjectState project, LikelyTask likely) =>
        project.IsOpen && project.TasksAhead.Any(task => task.Id == likely.Task);

    /// <summary>As a percentage of the width.</summary>
    public double PositionOf(DateTimeOffset instant) => Axis.PositionOf(Format.Clock(instant));

    private Bar[] BarsOf(ProjectState project, LikelyTask[] likely) =>
    [
        .. project.Attempts
            .Where(attempt => attempt.End?.Result is not (AttemptResult.Declined or AttemptResult.Withdrawn))
            .Select(attempt => attempt.End is { } end ? Ended(attempt, end) : Running(attempt, likely)),
        .. likely.Where(task => IsAhead(project, task)).Select(Likely),
    ];

    private Bar Ended(Attempt attempt, AttemptEnd end)
    {
        (string kind, string sign, string result) = end.Result switch
        {
            AttemptResult.Success => ("success", "✓", "passed"),
            AttemptResult.Failure => ("failure", "✕", "failed"),
            var other => ("stopped", "■", SentenceParts.Word(other)),
        };
        string dates = Dates(attempt.StartedAt, end.At);
        string description = $"{attempt.Task} in {attempt.Lab}: {result}, {dates}, "
            + $"at a cost of {Format.Money(end.Cost)}";
        return new Bar(kind, attempt.StartedAt, end.At, $"{sign} {attempt.Task}", description);
    }

    private Bar Running(Attempt attempt, LikelyTask[] likely)
    {
        DateTimeOffset due = Flags.DueAt(State, attempt);
        LikelyTask? forecast = Array.Find(likely, task => task.Task == attempt.Task);
        DateTimeOffset expectedEnd = forecast is null ? due : At(forecast.To);
        DateTimeOffset end = expectedEnd > _snapshot.Now ? expectedEnd : _snapshot.Now;
        (string kind, string label, string dueWords) = Flags.IsOverdue(State, attempt)
            ? ("overdue", $"! {attempt.Task}, overdue", "overdue from")
            : ("running", $"▶ {attempt.Task}", "due by");
        string description = $"{attempt.Task} in {attempt.Lab}: running since {Format.Date(attempt.StartedAt)}, "
            + $"{dueWords} {Format.Date(due)}";
        return new Bar(kind, attempt.StartedAt, end, label, description);
    }

    private Bar Likely(LikelyTask task)
    {
        string chance = NumberText.Percent(task.Chance);
        string description = $"{task.Task}: {chance} likely to run, and then about {Dates(At(task.From), At(task.To))}";
        return new Bar("likely", At(task.From), At(task.To), $"{task.Task} · {chance}", description);
    }

    private DateTimeOffset At(long tick) => State.After(State.Start, new Ticks(tick));

    private string Dates(DateTimeOffset from, DateTimeOffset to) => $"{Format.Date(from)} to {Format.Date(to)}";
}
