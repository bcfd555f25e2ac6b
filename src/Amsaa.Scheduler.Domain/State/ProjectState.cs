using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>
/// Where a project stands. An attempt counts only if its task was the next one, given the attempts before it as they
/// are now booked. So after a correction, later work may cease to count. It still holds its lab and is still paid for.
/// </summary>
public sealed record ProjectState
{
    private readonly string? _lastOutcome;

    public ProjectState(Project project, ImmutableArray<Attempt> attempts)
    {
        Project = project;
        Attempts = attempts;
        if (project.Done is [.., var last])
        {
            Outcome outcome = project.Tasks[project.Done.Length - 1].Outcomes[last];
            HasFailed = !outcome.Success;
            TasksPassed = HasFailed ? project.Done.Length - 1 : project.Done.Length;
            _lastOutcome = outcome.Id;
        }

        HoldsALab = attempts.Any(attempt => attempt.End is null);
        foreach (Attempt attempt in attempts)
        {
            if (attempt.End is { HasResult: false } || attempt.Task != CurrentTask?.Id)
            {
                continue;
            }

            if (attempt.End is not { } end)
            {
                Running = attempt;
                break;
            }

            HasFailed = end.Result == AttemptResult.Failure;
            _lastOutcome = end.Outcome;
            if (!HasFailed)
            {
                TasksPassed++;
                Final = CurrentTask is null ? end : null;
            }
        }
    }

    public Project Project { get; }

    /// <summary>In the order of their commands.</summary>
    public ImmutableArray<Attempt> Attempts { get; private init; }

    public ManualStatus ManualStatus { get; init; }

    /// <summary>The attempt at the current task.</summary>
    public Attempt? Running { get; private init; }

    /// <summary>Some attempt is running, whether or not it counts.</summary>
    public bool HoldsALab { get; }

    public bool HasFailed { get; }

    public int TasksPassed { get; }

    /// <summary>The success that earned the revenue.</summary>
    public AttemptEnd? Final { get; }

    /// <summary>The task that is running or comes next. Null once the project has failed or succeeded.</summary>
    public ProjectTask? CurrentTask =>
        HasFailed || TasksPassed == Project.Tasks.Length ? null : Project.Tasks[TasksPassed];

    /// <summary>The tasks that have not started.</summary>
    public ImmutableArray<ProjectTask> TasksAhead => Project.Tasks[(TasksPassed + (Running is null ? 0 : 1))..];

    /// <summary>More of it may start, now or later.</summary>
    public bool IsOpen => CurrentTask is not null && ManualStatus == ManualStatus.Active;

    /// <summary>The index of the previous task's outcome, on which the current task's odds depend.</summary>
    public int PreviousOutcome => CurrentTask is { } task ? LastOutcomeIndex() ?? AnyPreviousOutcome(task) : 0;

    public ProjectTask? TaskNamed(TaskId id) => Project.Tasks.FirstOrDefault(task => task.Id == id);

    /// <summary>The model of an attempt that is running or has a result. No revision can remove its task.</summary>
    public (ProjectTask Task, int PreviousOutcome) ModelOf(Attempt attempt)
    {
        ProjectTask task = Project.Tasks.First(task => task.Id == attempt.Task);
        return (task, task.Id == CurrentTask?.Id ? PreviousOutcome : AnyPreviousOutcome(task));
    }

    /// <summary>Whether it is the running attempt at the current task, whose result will count.</summary>
    internal bool IsCurrent(Attempt attempt) => Running?.CommandId == attempt.CommandId;

    internal ProjectState With(Project project, ImmutableArray<Attempt> attempts) =>
        new(project, attempts) { ManualStatus = ManualStatus };

    internal ProjectState With(int index, Attempt changed)
    {
        Attempt old = Attempts[index];
        ImmutableArray<Attempt> attempts = Attempts.SetItem(index, changed);

        // Only the end of an attempt moves a project on, so other changes need not go through the attempts again.
        return ReferenceEquals(changed.End, old.End)
            ? this with { Attempts = attempts, Running = ReferenceEquals(Running, old) ? changed : Running }
            : With(Project, attempts);
    }

    /// <summary>Null before the first task, and after a success that the model has no outcome for.</summary>
    private int? LastOutcomeIndex()
    {
        if (TasksPassed == 0)
        {
            return null;
        }

        ImmutableArray<Outcome> outcomes = Project.Tasks[TasksPassed - 1].Outcomes;
        int index = outcomes.TakeWhile(outcome => outcome.Id != _lastOutcome).Count();
        return index < outcomes.Length ? index : null;
    }

    /// <summary>The first previous outcome that the task has odds for.</summary>
    private static int AnyPreviousOutcome(ProjectTask task) => task.Odds.TakeWhile(row => row.IsEmpty).Count();
}

/// <summary>What people have said of a project or a portfolio.</summary>
public enum ManualStatus
{
    Active,

    /// <summary>A project on hold, or a paused portfolio.</summary>
    Suspended,

    /// <summary>A dropped project, or an archived portfolio.</summary>
    Closed,
}
