using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Simulation;

/// <summary>Labs that live through one <see cref="Future"/>, and show of it only what has happened.</summary>
internal sealed class SimulatedLabs(Portfolio portfolio, Future future)
{
    private readonly ProjectProgress[] _projects = [.. Situation.AtStart(portfolio).Projects];
    private readonly List<SimulatedTask> _tasks = [.. RunningAtStart(portfolio, future)], _running = [.. RunningAtStart(portfolio, future)];
    private long _now;

    public double Profit { get; private set; }

    public ImmutableArray<SimulatedTask> Tasks => [.. _tasks];

    public Situation Situation => new(portfolio, _now, [.. _projects], Profit);

    /// <summary>Some project is ready and some lab is free.</summary>
    public bool HasChoice =>
        _running.Count < portfolio.Labs.Length
        && _projects.Where((progress, project) => progress.Stage == ProjectStage.Ready && portfolio.Projects[project].Release <= _now).Any();

    public void Begin(TaskStart start)
    {
        var task = new SimulatedTask(start.Project, start.Task, start.Lab, _now, future.OutcomeOf(start.Project, start.Task));
        _tasks.Add(task);
        _running.Add(task);
        _projects[start.Project] = ProjectProgress.Running(start.Task, _projects[start.Project].PreviousOutcome, start.Lab, 0);
    }

    /// <summary>Moves to the next decision point, if there is one.</summary>
    public bool TryAdvance()
    {
        long[] news = [.. _running.Select(EndOf), .. portfolio.Projects.Select(project => (long)project.Release).Where(release => release > _now)];
        if (news.Length == 0)
        {
            return false;
        }

        _now = news.Min();
        foreach (SimulatedTask task in _running)
        {
            _projects[task.Project] = EndOf(task) == _now ? Finish(task) : _projects[task.Project] with { Elapsed = _now - task.Start };
        }

        _running.RemoveAll(task => EndOf(task) == _now);
        return true;
    }

    private static IEnumerable<SimulatedTask> RunningAtStart(Portfolio portfolio, Future future) =>
        from project in Situation.AtStart(portfolio).Projects.Index()
        where project.Item.Stage == ProjectStage.Running
        select new SimulatedTask(project.Index, project.Item.Task, project.Item.Lab, -project.Item.Elapsed, future.OutcomeOf(project.Index, project.Item.Task));

    private ProjectProgress Finish(SimulatedTask task)
    {
        Project project = portfolio.Projects[task.Project];
        Outcome outcome = OutcomeOf(task);
        bool isLast = task.Task + 1 == project.Tasks.Length;
        Profit -= (double)outcome.Cost * portfolio.DiscountAt(task.Start);
        Profit += outcome.Success && isLast ? project.RevenueAt(_now) * portfolio.DiscountAt(_now) : 0;
        return outcome.Success && !isLast ? ProjectProgress.Ready(task.Task + 1, task.Outcome) : ProjectProgress.Ended;
    }

    private Outcome OutcomeOf(SimulatedTask task) => portfolio.Projects[task.Project].Tasks[task.Task].Outcomes[task.Outcome];

    // A task that was overdue at the start ends at the first tick.
    private long EndOf(SimulatedTask task) => Math.Max(1, task.Start + OutcomeOf(task).Duration);
}
