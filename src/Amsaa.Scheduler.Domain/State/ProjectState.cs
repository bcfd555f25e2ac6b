using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>
/// Where a project stands. An attempt counts only if its task was the next one, given the attempts before it as they are
/// now booked. So after a correction, later work may cease to count: it still holds its lab and is still paid for.
/// </summary>
public sealed record ProjectState
{
    private readonly string? _lastOutcome;

    public ProjectState(Project project, ImmutableArray<Attempt> attempts)
    {
        (Project, Attempts, TasksPassed) = (project, attempts, project.Done.Length);
        if (project.Done is [.., var last])
        {
            Outcome outcome = project.Tasks[TasksPassed - 1].Outcomes[last];
            (HasFailed, TasksPassed, _lastOutcome) = (!outcome.Success, TasksPassed - (outcome.Success ? 0 : 1), outcome.Id);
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
            (TasksPassed, _lastOutcome) = (TasksPassed + (HasFailed ? 0 : 1), end.Outcome);
            Final = HasFailed || CurrentTask is not null ? null : end;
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
    public ProjectTask? CurrentTask => HasFailed || TasksPassed == Project.Tasks.Length ? null : Project.Tasks[TasksPassed];

    /// <summary>Those that have not started.</summary>
    public ImmutableArray<ProjectTask> TasksAhead => Project.Tasks[(TasksPassed + (Running is null ? 0 : 1))..];

    /// <summary>More of it may start, now or later.</summary>
    public bool IsOpen => CurrentTask is not null && ManualStatus == ManualStatus.Active;

    /// <summary>The index of the outcome that the current task's odds depend on. Without one, it is any that the odds allow.</summary>
    public int PreviousOutcome => CurrentTask is not { } task ? 0
        : TasksPassed > 0 && Project.Tasks[TasksPassed - 1].Outcomes.TakeWhile(outcome => outcome.Id != _lastOutcome).Count() is var index
            && index < Project.Tasks[TasksPassed - 1].Outcomes.Length ? index
        : AnyPreviousOutcome(task);

    public ProjectState With(Project project, ImmutableArray<Attempt> attempts) => new(project, attempts) { ManualStatus = ManualStatus };

    /// <summary>Only how attempts end moves a project on, so most changes need not go through them all again.</summary>
    public ProjectState With(int index, Attempt changed) => ReferenceEquals(changed.End, Attempts[index].End)
        ? this with { Attempts = Attempts.SetItem(index, changed), Running = ReferenceEquals(Running, Attempts[index]) ? changed : Running }
        : With(Project, Attempts.SetItem(index, changed));

    public ProjectTask? TaskNamed(TaskId id) => Project.Tasks.FirstOrDefault(task => task.Id == id);

    /// <summary>The model of an attempt that is running or has a result. No revision can remove its task.</summary>
    public (ProjectTask Task, int PreviousOutcome) ModelOf(Attempt attempt)
    {
        ProjectTask task = Project.Tasks.First(task => task.Id == attempt.Task);
        return (task, task.Id == CurrentTask?.Id ? PreviousOutcome : AnyPreviousOutcome(task));
    }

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
