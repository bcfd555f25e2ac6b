using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Simulation;

/// <summary>Labs that live through one <see cref="Future"/>, and show of it only what has happened.</summary>
internal sealed class SimulatedLabs(Portfolio portfolio, Future future)
{
    private readonly ProjectProgress[] _projects = [.. Situation.AtStart(portfolio).Projects];
    private readonly List<SimulatedTask> _tasks = [.. RunningAtStart(portfolio, future)];
    private readonly List<SimulatedTask> _running = [.. RunningAtStart(portfolio, future)];
    private long _now;

    public double Profit { get; private set; }

    public ImmutableArray<SimulatedTask> Tasks => [.. _tasks];

    public Situation Situation => new(portfolio, _now, [.. _projects], Profit);

    /// <summary>Some project is ready and some lab is free.</summary>
    public bool HasChoice =>
        _running.Count < portfolio.Labs.Length && Enumerable.Range(0, _projects.Length).Any(IsReady);

    public void Begin(TaskStart start)
    {
        int outcome = future.OutcomeOf(start.Project, start.Task);
        var task = new SimulatedTask(start.Project, start.Task, start.Lab, _now, outcome);
        _tasks.Add(task);
        _running.Add(task);
        int previousOutcome = _projects[start.Project].PreviousOutcome;
        _projects[start.Project] = ProjectProgress.Running(start.Task, previousOutcome, start.Lab, 0);
    }

    /// <summary>Moves to the next decision point, if there is one.</summary>
    public bool TryAdvance()
    {
        IEnumerable<long> releases = portfolio.Projects.Select(project => (long)project.Release);
        long[] news = [.. _running.Select(EndOf), .. releases.Where(release => release > _now)];
        if (news.Length == 0)
        {
            return false;
        }

        _now = news.Min();
        foreach (SimulatedTask task in _running)
        {
            _projects[task.Project] = EndOf(task) == _now
                ? Finish(task)
                : _projects[task.Project] with { Elapsed = _now - task.Start };
        }

        _running.RemoveAll(task => EndOf(task) == _now);
        return true;
    }

    private static IEnumerable<SimulatedTask> RunningAtStart(Portfolio portfolio, Future future)
    {
        foreach ((int project, ProjectProgress progress) in Situation.AtStart(portfolio).Projects.Index())
        {
            if (progress.Stage == ProjectStage.Running)
            {
                int outcome = future.OutcomeOf(project, progress.Task);
                yield return new SimulatedTask(project, progress.Task, progress.Lab, -progress.Elapsed, outcome);
            }
        }
    }

    private bool IsReady(int project) =>
        _projects[project].Stage == ProjectStage.Ready && portfolio.Projects[project].Release <= _now;

    private ProjectProgress Finish(SimulatedTask task)
    {
        Project project = portfolio.Projects[task.Project];
        Outcome outcome = OutcomeOf(task);
        bool isLast = task.Task + 1 == project.Tasks.Length;
        Profit -= (double)outcome.Cost * portfolio.DiscountAt(task.Start);
        Profit += outcome.Success && isLast ? project.RevenueAt(_now) * portfolio.DiscountAt(_now) : 0;
        return outcome.Success && !isLast ? ProjectProgress.Ready(task.Task + 1, task.Outcome) : ProjectProgress.Ended;
    }

    private Outcome OutcomeOf(SimulatedTask task) =>
        portfolio.Projects[task.Project].Tasks[task.Task].Outcomes[task.Outcome];

    // A task that was overdue at the start ends at the first tick.
    private long EndOf(SimulatedTask task) => Math.Max(1, task.Start + OutcomeOf(task).Duration);
}
