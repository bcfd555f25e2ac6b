using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>
/// What the planner is told of a state at an instant. Instants become ticks here, and holds, outages and overrides become
/// projects and labs. Decisions are made again from it, so a change in what it gives needs new planner versions.
/// </summary>
public sealed class PlannerInput
{
    private readonly PortfolioState _state;
    private readonly DateTimeOffset _instant;
    private readonly FreeCapacity _free;
    private readonly Dictionary<LabId, int> _labs;
    private readonly ProjectState[] _projects;
    private readonly List<PossibleStart> _pinned = [];

    public PlannerInput(PortfolioState state, DateTimeOffset instant)
    {
        (_state, _instant, _free, _projects) = (state, instant, new FreeCapacity(state, instant), [.. state.ProjectsInOrder]);
        _labs = state.Portfolio.Labs.Index().ToDictionary(lab => lab.Item.Id, lab => lab.Index);
        StartPins();
        Situation = new Situation(state.Portfolio, state.TicksBetween(state.Start, instant).Count, [.. _projects.Select(ProgressOf)], Books.ProfitOf(state).ToDouble());
        AllowForRunningTasks();
        AllowForPeople();
        AllowForChoosyTasks();
        AllowForOutages();
    }

    /// <summary>The portfolio's projects keep their places in it, with any stand-ins after them.</summary>
    public Situation Situation { get; private set; }

    /// <summary>Pinned tasks whose chance has come. The planner sees them as running.</summary>
    public IReadOnlyList<PossibleStart> Pinned => _pinned;

    /// <summary>False when the situation rests on a guess or leaves something out, so that nothing about it is a proof.</summary>
    public bool IsExact { get; private set; } = true;

    /// <summary>All that starts with these choices of the planner's, each in a lab that will take it.</summary>
    public List<PossibleStart> StartsWith(ImmutableArray<TaskStart> chosen) =>
        [.. _pinned, .. LabChoice.Assign(_state, [.. chosen.Select(start => (_projects[start.Project], Situation.Portfolio.Labs[start.Lab].Id))], _free.Copy())];

    private static int Clamped(long ticks) => (int)Math.Clamp(ticks, 1, Limits.Ticks);

    private void StartPins()
    {
        foreach (TaskPinned pin in _state.Pins.OrderBy(pin => pin.Lab is null))
        {
            ProjectState project = _state.Projects[pin.Project];
            IsExact &= !project.IsOpen;
            if (project is { IsOpen: true, Running: null, CurrentTask: { } task } && task.Id == pin.Task
                && _state.ReleaseOf(project.Project) <= _instant && LabChoice.Pick(_state, project, _free) is { } lab)
            {
                _free.Take(task, lab);
                _pinned.Add(new PossibleStart(pin.Project, pin.Task, lab));
            }
        }
    }

    private ProjectProgress ProgressOf(ProjectState project) =>
        project.CurrentTask is null ? ProjectProgress.Ended
        : project.Running is { } attempt ? ProjectProgress.Running(project.TasksPassed, project.PreviousOutcome, _labs[attempt.Lab], Elapsed(attempt))
        : _pinned.Find(start => start.Project == project.Project.Id) is { } pinned ? ProjectProgress.Running(project.TasksPassed, project.PreviousOutcome, _labs[pinned.Lab], 0)
        : ProjectProgress.Ready(project.TasksPassed, project.PreviousOutcome);

    /// <summary>A command that nobody has picked up is taken to start now.</summary>
    private long Elapsed(Attempt attempt) => Flags.IsUnclaimed(attempt) ? 0 : _state.TicksBetween(attempt.StartedAt, _instant).Count;

    private void AllowForRunningTasks()
    {
        foreach ((int place, ProjectState project) in _projects.Index().Where(project => project.Item.HoldsALab))
        {
            foreach (Attempt attempt in project.Attempts.Where(attempt => attempt.End is null))
            {
                (ProjectTask task, int previousOutcome) = project.ModelOf(attempt);
                bool counts = attempt.CommandId == project.Running?.CommandId;
                if (!counts)
                {
                    Situation = Situation.AddStandIn(task with { Odds = [task.OddsAfter(previousOutcome)] }, _labs[attempt.Lab], Elapsed(attempt));
                }

                AllowForDelay(counts ? place : Situation.Projects.Length - 1, attempt, task.LongestAfter(previousOutcome));
            }
        }
    }

    private void AllowForDelay(int place, Attempt attempt, int longest)
    {
        IsExact &= !Flags.IsUnclaimed(attempt);
        bool isOverdue = Flags.IsOverdue(_state, attempt);
        if (attempt.Estimate is null && !isOverdue)
        {
            return;
        }

        // A task that is late is given as long again, so that other labs are not kept waiting for it a tick at a time.
        DateTimeOffset due = Flags.DueAt(_state, attempt);
        long left = isOverdue ? Math.Clamp(_state.TicksBetween(due, _instant).Count, longest / 4, longest) : TicksUntil(due);
        IsExact &= due > _instant;
        Situation = Situation.EndIn(place, Clamped(left), _state.TicksBetween(attempt.StartedAt, attempt.Estimate?.At ?? _instant).Count);
    }

    /// <summary>A hold has no end that the planner could count on. A last task that is running still earns.</summary>
    private void AllowForPeople()
    {
        foreach ((int place, ProjectState project) in _projects.Index())
        {
            if (project is { IsOpen: false, CurrentTask: not null } && (project.Running is null || project.TasksPassed + 1 < project.Project.Tasks.Length))
            {
                Situation = Situation.Drop(place);
            }
        }
    }

    /// <summary>A task that no free lab will take waits for the first that will, and is left out if there is none to wait for.</summary>
    private void AllowForChoosyTasks()
    {
        foreach ((int place, ProjectState project) in _projects.Index())
        {
            if (Situation.Projects[place].Stage != ProjectStage.Ready || project.CurrentTask is not { } task || !LabChoice.IsRestricted(_state, project))
            {
                continue;
            }

            IsExact = false;
            long? wait = _state.Portfolio.Labs.Where(lab => lab.Kind == task.LabKind && LabChoice.Allows(_state, project, lab.Id)).Min(lab => TicksUntilFree(lab.Id));
            Situation = Situation.Replace(place, project.Project, wait is { } ticks ? Situation.Projects[place] with { NotBefore = Situation.Now + ticks } : ProjectProgress.Ended);
        }
    }

    /// <summary>Null for a lab that is down with no return date.</summary>
    private long? TicksUntilFree(LabId lab)
    {
        if (_state.IsDown(lab, _instant))
        {
            return _state.Labs[lab].Until is { } back ? Clamped(TicksUntil(back)) : null;
        }

        if (Situation.ProjectIn(_labs[lab]) is not { } occupant)
        {
            return 0;
        }

        (ProjectTask task, ProjectProgress progress) = (Situation.TaskOf(occupant), Situation.Projects[occupant]);
        double duration = task.OddsIfRunning(progress.PreviousOutcome, progress.Elapsed).Zip(task.Outcomes, (chance, outcome) => chance * outcome.Duration).Sum();
        return Clamped((long)(duration + 0.5) - progress.Elapsed);
    }

    /// <summary>
    /// Nothing counts on a lab with no return date while its kind has another. The last of its kind is expected back after
    /// as long again, or after the longest task if that is more, since otherwise every project that needs it would stop.
    /// </summary>
    private void AllowForOutages()
    {
        // From the last, since removing a lab moves those after it.
        foreach ((int place, Lab lab) in _state.Portfolio.Labs.Index().Reverse().Where(lab => _state.IsDown(lab.Item.Id, _instant)))
        {
            LabState outage = _state.Labs[lab.Id];
            IsExact &= outage.Until is not null && Situation.ProjectIn(place) is null;
            Situation = outage.Until is { } back ? Situation.SendAway(place, Clamped(TicksUntil(back)))
                : Situation.Portfolio.Labs.Count(other => other.Kind == lab.Kind) > 1 ? Situation.RemoveLab(place)
                : Situation.SendAway(place, Clamped(Math.Max(_state.TicksBetween(outage.At, _instant).Count, LongestTaskFor(lab))));
        }
    }

    private int LongestTaskFor(Lab lab) => _state.Portfolio.Projects.SelectMany(project => project.Tasks).Where(task => task.LabKind == lab.Kind)
        .SelectMany(task => task.Outcomes).Select(outcome => outcome.Duration).DefaultIfEmpty().Max();

    /// <summary>Rounded up.</summary>
    private long TicksUntil(DateTimeOffset time) => time > _instant ? _state.TicksBetween(_instant, time.AddTicks(-1)).Count + 1 : 0;
}
