using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Rivals;

/// <summary>
/// An upper bound on a state's value: the offline value of a future in which every task succeeds, as quickly and as
/// cheaply as it ever could.
/// </summary>
/// <remarks>
/// Take any real schedule, keep the projects that earn something, shorten their tasks, and move each as early as it
/// will go. Every start is then at a decision point, so the offline solver considers it, and no revenue has fallen.
/// An earlier start would make a discounted cost dearer, so costs are first discounted to the last tick that could pay.
/// </remarks>
internal sealed class BestCase
{
    private readonly Problem _problem;
    private readonly OfflineSolver _solver;
    private readonly Scenario _scenario;
    private readonly Position[] _positions;
    private readonly TaskRealization[] _unstarted;

    public BestCase(Problem problem, OfflineCache cache, BudgetMonitor monitor)
    {
        _problem = problem;
        _solver = new OfflineSolver(problem, cache, monitor);
        _scenario = new Scenario(problem, [.. Enumerable.Range(0, problem.TaskCount)], BestEndings(problem));
        _positions = new Position[problem.Chains.Length];
        _unstarted = [.. _scenario.Realizations];
    }

    public double Of(MarkovState state)
    {
        for (int project = 0; project < _positions.Length; project++)
        {
            _positions[project] = PositionOf(state.Positions[project], state.Time);
        }

        double value = _solver.Solve(state.Time, _positions, _scenario);
        foreach (Position position in _positions)
        {
            if (position.IsRunning)
            {
                _scenario.Realizations[position.Task] = _unstarted[position.Task];
            }
        }

        return value;
    }

    /// <summary>A running task is already booked, so it costs and earns nothing, and ends as soon as it can.</summary>
    private Position PositionOf(MarkovState.ProjectPosition position, int time)
    {
        if (position.Step < 0)
        {
            return Position.Ended;
        }

        int task = _problem.Steps[position.Step].Task;
        if (!position.IsRunning)
        {
            return new Position(task, Position.NotStarted);
        }

        int next = _unstarted[task].Next;
        if (position.SoonestEnd == time)
        {
            return next < 0 ? Position.Ended : new Position(next, Position.NotStarted);
        }

        _scenario.Realizations[task] = _unstarted[task] with
        {
            Duration = position.SoonestEnd - position.Start,
            Cost = 0,
            Next = next < 0 ? ChainStep.Failed : next,
        };
        return new Position(task, position.Start);
    }

    private static StepOutcome[] BestEndings(Problem problem)
    {
        var best = new StepOutcome[problem.TaskCount];
        Array.Fill(best, new StepOutcome(1, ChainStep.Failed, 0));
        foreach (ChainStep step in problem.Steps)
        {
            int lastPayingTick = Math.Min(problem.LastTick, problem.Money.WorthlessFrom(step.Project));
            double discount = problem.Money.Discount(lastPayingTick);
            for (int outcome = 0; outcome < step.Odds.Length; outcome++)
            {
                StepOutcome ending = problem.Endings[step.FirstEnding + outcome];
                StepOutcome known = best[step.Task];
                if (step.Odds[outcome] > 0 && ending.Next != ChainStep.Failed)
                {
                    double cost = ending.Cost * discount;
                    int shortest = Math.Min(known.Duration, ending.Duration);
                    best[step.Task] = known.Next == ChainStep.Failed
                        ? ending with { Cost = cost }
                        : new StepOutcome(shortest, ending.Next, Math.Min(known.Cost, cost));
                }
            }
        }

        return best;
    }
}
