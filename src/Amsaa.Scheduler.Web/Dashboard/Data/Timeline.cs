using System.Globalization;
using Amsaa.Planning.Forecasting;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <param name="Kind">Success, failure, stopped, running, overdue or likely.</param>
/// <param name="Story">The whole of it in a sentence, for a pointer or a screen reader.</param>
internal sealed record Bar(string Kind, DateTimeOffset From, DateTimeOffset To, string Label, string Story);

/// <summary>A standing that the log does not have, because the planner never drops a project for good.</summary>
internal enum ForecastStatus
{
    /// <summary>It waits, and no future that was played ends it.</summary>
    LeftOut,
}

/// <summary>A Gantt chart's bars and axis.</summary>
internal sealed class Timeline
{
    private const int MostLabels = 9;

    private static readonly int[] MonthSteps = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1_200, 6_000, 24_000];
    private static readonly TimeSpan[] ShortSteps = [.. ((double[])[1, 5, 15, 60, 300, 900, 3_600, 21_600, 86_400, 172_800, 604_800, 1_209_600]).Select(TimeSpan.FromSeconds)];

    private readonly Snapshot _scene;
    private readonly DateTime _from, _to;

    /// <param name="prospect">Null for no future. It may be older than the snapshot.</param>
    public Timeline(Snapshot snapshot, DetailedForecast? prospect, IEnumerable<ProjectState> projects)
    {
        _scene = snapshot;
        ILookup<ProjectId, LikelyTask> likely = (prospect?.Tasks ?? []).ToLookup(task => task.Project);
        Rows = [.. projects.Select(project => (project, BarsOf(project, [.. likely[project.Project.Id]])))];
        DateTimeOffset[] ends = [.. Rows.SelectMany(row => row.Bars).SelectMany(bar => (DateTimeOffset[])[bar.From, bar.To]).DefaultIfEmpty(snapshot.Now)];
        _from = snapshot.Say.Clock(ends.Min());
        _to = snapshot.Say.Clock(ends.Append(snapshot.State.After(ends.Min(), new Ticks(4))).Max());
    }

    public (ProjectState Project, Bar[] Bars)[] Rows { get; }

    /// <summary>False for a task that has started since it was foreseen, or now never will.</summary>
    public static bool IsAhead(ProjectState project, LikelyTask likely) => project.IsOpen && project.TasksAhead.Any(task => task.Id == likely.Task);

    /// <summary>As a percentage of the width.</summary>
    public double PlaceOf(DateTimeOffset instant) => PlaceOf(_scene.Say.Clock(instant));

    /// <summary>Round dates, such as the starts of months or years.</summary>
    public IEnumerable<(double Place, string Label)> Axis()
    {
        TimeSpan least = (_to - _from) / MostLabels;
        IEnumerable<int> counts = Enumerable.Range(0, MostLabels + 2);
        (IEnumerable<DateTime> marks, string format) = ([], "");
        if (Array.Find(ShortSteps, step => step >= least) is { Ticks: > 0 } step)
        {
            // Weeks count from the calendar's first day, which is a Monday.
            marks = counts.Select(count => new DateTime(((_from.Ticks / step.Ticks) + count) * step.Ticks));
            format = step.TotalDays >= 1 ? "d MMM" : step.TotalHours >= 1 ? "d MMM, HH:mm" : step.TotalMinutes >= 1 ? "HH:mm" : "HH:mm:ss";
        }
        else
        {
            int months = MonthSteps.FirstOrDefault(step => step * 30.44 >= least.TotalDays, MonthSteps[^1]), first = ((_from.Year * 12) + _from.Month - 1) / months;
            marks = counts.Select(count => (first + count) * months).Where(month => month / 12 is > 0 and < 10_000).Select(month => new DateTime(month / 12, (month % 12) + 1, 1));
            format = months >= 12 ? "yyyy" : "MMM yyyy";
        }

        return marks.Select(mark => (Place: PlaceOf(mark), mark.ToString(format, CultureInfo.InvariantCulture))).Where(mark => mark.Place is >= 0 and < 94);
    }

    private double PlaceOf(DateTime clock) => _to > _from ? Math.Round(100 * ((clock - _from) / (_to - _from)), 2) : 0;

    private Bar[] BarsOf(ProjectState project, LikelyTask[] likely) =>
    [
        .. project.Attempts.Where(attempt => attempt.End?.Result is not (AttemptResult.Declined or AttemptResult.Withdrawn)).Select(attempt => attempt.End is { } end ? Ended(attempt, end) : Running(attempt, likely)),
        .. likely.Where(task => IsAhead(project, task)).Select(Likely),
    ];

    private Bar Ended(Attempt attempt, AttemptEnd end)
    {
        (string kind, string sign, string fate) = end.Result switch { AttemptResult.Success => ("success", "✓", "passed"), AttemptResult.Failure => ("failure", "✕", "failed"), var other => ("stopped", "■", SentenceParts.Word(other)) };
        return new Bar(kind, attempt.StartedAt, end.At, $"{sign} {attempt.Task}", $"{attempt.Task} in {attempt.Lab}: {fate}, {Dates(attempt.StartedAt, end.At)}, at a cost of {_scene.Say.Money(end.Cost)}");
    }

    private Bar Running(Attempt attempt, LikelyTask[] likely)
    {
        DateTimeOffset due = Flags.DueAt(_scene.State, attempt);
        DateTimeOffset end = Array.Find(likely, task => task.Task == attempt.Task) is { } expected ? At(expected.To) : due;
        bool isOverdue = Flags.IsOverdue(_scene.State, attempt);
        return new Bar(
            isOverdue ? "overdue" : "running",
            attempt.StartedAt,
            end > _scene.Now ? end : _scene.Now,
            isOverdue ? $"! {attempt.Task}, overdue" : $"▶ {attempt.Task}",
            $"{attempt.Task} in {attempt.Lab}: running since {_scene.Say.Date(attempt.StartedAt)}, {(isOverdue ? "overdue from" : "due by")} {_scene.Say.Date(due)}");
    }

    private Bar Likely(LikelyTask task) => new(
        "likely", At(task.From), At(task.To), $"{task.Task} · {NumberText.Percent(task.Chance)}", $"{task.Task}: {NumberText.Percent(task.Chance)} likely to run, and then about {Dates(At(task.From), At(task.To))}");

    private DateTimeOffset At(long tick) => _scene.State.After(_scene.State.Start, new Ticks(tick));

    private string Dates(DateTimeOffset from, DateTimeOffset to) => $"{_scene.Say.Date(from)} to {_scene.Say.Date(to)}";
}
