using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>
/// What the planner is told of a state at an instant. Instants become ticks here, and holds, outages and pins become
/// projects and labs. Stored decisions are made again from it, so any change in its results needs new planner versions.
/// </summary>
public sealed class PlannerInput
{
    private readonly PortfolioState _state;
    private readonly DateTimeOffset _instant;
    private readonly FreeCapacity _free;
    private readonly Dictionary<LabId, int> _labIndexes;
    private readonly ProjectState[] _projects;
    private readonly List<PossibleStart> _pinned = [];

    public PlannerInput(PortfolioState state, DateTimeOffset instant)
    {
        _state = state;
        _instant = instant;
        _free = new FreeCapacity(state, instant);
        _projects = [.. state.ProjectsInOrder];
        _labIndexes = state.Portfolio.Labs.Index().ToDictionary(lab => lab.Item.Id, lab => lab.Index);
        StartPins();

        double profit = Books.ProfitOf(state).ToDouble();
        Situation = new Situation(state.Portfolio, TicksSince(state.Start), [.. _projects.Select(ProgressOf)], profit);
        AllowForRunningTasks();
        AllowForHoldsAndDrops();
        AllowForRestrictedTasks();
        AllowForOutages();
    }

    /// <summary>The portfolio's projects keep their indexes in it, with any stand-ins after them.</summary>
    public Situation Situation { get; private set; }

    /// <summary>Pinned tasks that can start now. The planner sees them as running.</summary>
    public IReadOnlyList<PossibleStart> Pinned => _pinned;

    /// <summary>False when the situation rests on a guess or leaves something out. Nothing is then proven.</summary>
    public bool IsExact { get; private set; } = true;

    /// <summary>The pinned starts and then the planner's, each in a lab that will take it.</summary>
    public List<PossibleStart> StartsWith(ImmutableArray<TaskStart> chosen)
    {
        (ProjectState, LabId)[] planned =
            [.. chosen.Select(start => (_projects[start.Project], Situation.Portfolio.Labs[start.Lab].Id))];
        return [.. _pinned, .. LabChoice.Assign(_state, planned, _free.Copy())];
    }

    private static int Clamped(long ticks) => (int)Math.Clamp(ticks, 1, Limits.Ticks);

    private void StartPins()
    {
        foreach (TaskPinned pin in _state.Pins.OrderBy(pin => pin.Lab is null))
        {
            ProjectState project = _state.Projects[pin.Project];
            IsExact &= !project.IsOpen;
            if (project is not { IsOpen: true, Running: null, CurrentTask: { } task } || task.Id != pin.Task)
            {
                continue;
            }

            if (_state.ReleaseOf(project.Project) <= _instant && LabChoice.Pick(_state, project, _free) is { } lab)
            {
                _free.Take(task, lab);
                _pinned.Add(new PossibleStart(pin.Project, pin.Task, lab));
            }
        }
    }

    private ProjectProgress ProgressOf(ProjectState project)
    {
        if (project.CurrentTask is null)
        {
            return ProjectProgress.Ended;
        }

        if (project.Running is { } attempt)
        {
            return RunningIn(attempt.Lab, Elapsed(attempt));
        }

        return _pinned.Find(start => start.Project == project.Project.Id) is { } pinned
            ? RunningIn(pinned.Lab, elapsed: 0)
            : ProjectProgress.Ready(project.TasksPassed, project.PreviousOutcome);

        ProjectProgress RunningIn(LabId lab, long elapsed) =>
            ProjectProgress.Running(project.TasksPassed, project.PreviousOutcome, _labIndexes[lab], elapsed);
    }

    /// <summary>A command that nobody has picked up is taken to start now.</summary>
    private long Elapsed(Attempt attempt) => Flags.IsUnclaimed(attempt) ? 0 : TicksSince(attempt.StartedAt);

    /// <summary>An attempt that no longer counts still holds its lab, so it becomes a stand-in project.</summary>
    private void AllowForRunningTasks()
    {
        foreach ((int index, ProjectState project) in _projects.Index().Where(project => project.Item.HoldsALab))
        {
            foreach (Attempt attempt in project.Attempts.Where(attempt => attempt.End is null))
            {
                (ProjectTask task, int previousOutcome) = project.ModelOf(attempt);
                bool counts = project.IsCurrent(attempt);
                if (!counts)
                {
                    ProjectTask standIn = task with { Odds = [task.OddsAfter(previousOutcome)] };
                    Situation = Situation.AddStandIn(standIn, _labIndexes[attempt.Lab], Elapsed(attempt));
                }

                int owner = counts ? index : Situation.Projects.Length - 1;
                AllowForDelay(owner, attempt, task.LongestAfter(previousOutcome));
            }
        }
    }

    private void AllowForDelay(int project, Attempt attempt, int longestDuration)
    {
        IsExact &= !Flags.IsUnclaimed(attempt);
        bool isOverdue = Flags.IsOverdue(_state, attempt);
        if (attempt.Estimate is null && !isOverdue)
        {
            return;
        }

        // If a task is 3 days late, the planner assumes that it needs 3 more. Otherwise other labs could be kept
        // waiting for it one tick at a time.
        DateTimeOffset due = Flags.DueAt(_state, attempt);
        long left = isOverdue ? Math.Clamp(TicksSince(due), longestDuration / 4, longestDuration) : TicksUntil(due);
        long elapsedAtEstimate = _state.TicksBetween(attempt.StartedAt, attempt.Estimate?.At ?? _instant).Count;
        IsExact &= due > _instant;
        Situation = Situation.EndIn(project, Clamped(left), elapsedAtEstimate);
    }

    /// <summary>A hold has no known end, so it is planned as a drop. A running last task still earns.</summary>
    private void AllowForHoldsAndDrops()
    {
        foreach ((int index, ProjectState project) in _projects.Index())
        {
            bool isStopped = project is { IsOpen: false, CurrentTask: not null };
            if (isStopped && !project.TasksAhead.IsEmpty)
            {
                Situation = Situation.Drop(index);
            }
        }
    }

    /// <summary>A task waits for the first lab that will take it, and is left out if there is none.</summary>
    private void AllowForRestrictedTasks()
    {
        foreach ((int index, ProjectState project) in _projects.Index())
        {
            ProjectProgress progress = Situation.Projects[index];
            bool isRestricted = progress.Stage == ProjectStage.Ready && LabChoice.IsRestricted(_state, project);
            if (!isRestricted || project.CurrentTask is not { } task)
            {
                continue;
            }

            long? wait = _state.Portfolio.Labs
                .Where(lab => lab.Kind == task.LabKind && LabChoice.Allows(_state, project, lab.Id))
                .Min(lab => TicksUntilFree(lab.Id));
            progress = wait is { } ticks ? progress with { NotBefore = Situation.Now + ticks } : ProjectProgress.Ended;
            Situation = Situation.Replace(index, project.Project, progress);
            IsExact = false;
        }
    }

    /// <summary>Null for a lab that is down with no return date.</summary>
    private long? TicksUntilFree(LabId lab)
    {
        if (_state.IsDown(lab, _instant))
        {
            return _state.Labs[lab].Until is { } back ? Clamped(TicksUntil(back)) : null;
        }

        if (Situation.ProjectIn(_labIndexes[lab]) is not { } occupant)
        {
            return 0;
        }

        ProjectTask task = Situation.TaskOf(occupant);
        ProjectProgress progress = Situation.Projects[occupant];
        double meanDuration = task.OddsIfRunning(progress.PreviousOutcome, progress.Elapsed)
            .Zip(task.Outcomes, (chance, outcome) => chance * outcome.Duration)
            .Sum();
        return Clamped((long)(meanDuration + 0.5) - progress.Elapsed);
    }

    private void AllowForOutages()
    {
        // From the last, since removing a lab moves those after it.
        foreach ((int index, Lab lab) in _state.Portfolio.Labs.Index().Reverse())
        {
            if (_state.IsDown(lab.Id, _instant))
            {
                AllowForOutage(index, lab);
            }
        }
    }

    private void AllowForOutage(int index, Lab lab)
    {
        LabState outage = _state.Labs[lab.Id];
        IsExact &= outage.Until is not null && Situation.ProjectIn(index) is null;
        if (outage.Until is { } back)
        {
            Situation = Situation.MakeUnavailable(index, Clamped(TicksUntil(back)));
        }
        else if (Situation.Portfolio.Labs.Count(other => other.Kind == lab.Kind) > 1)
        {
            Situation = Situation.RemoveLab(index);
        }
        else
        {
            // Removing the last lab of a kind would stop every project that needs it. So a lab that has been down for
            // 3 days is assumed to be down for 3 more, or for the length of its longest task if that is more.
            Situation = Situation.MakeUnavailable(index, Clamped(Math.Max(TicksSince(outage.At), LongestTaskFor(lab))));
        }
    }

    private int LongestTaskFor(Lab lab) => _state.Portfolio.Projects
        .SelectMany(project => project.Tasks)
        .Where(task => task.LabKind == lab.Kind)
        .SelectMany(task => task.Outcomes)
        .Select(outcome => outcome.Duration)
        .DefaultIfEmpty()
        .Max();

    /// <summary>Rounded down.</summary>
    private long TicksSince(DateTimeOffset time) => _state.TicksBetween(time, _instant).Count;

    /// <summary>Rounded up.</summary>
    private long TicksUntil(DateTimeOffset time) =>
        time > _instant ? _state.TicksBetween(_instant, time.AddTicks(-1)).Count + 1 : 0;
}
