using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Benchmarks.Harness;

/// <summary>
/// Follows the optimal policy of a sample through the trimmed MDP, solving each state on the way afresh.
/// </summary>
internal sealed class SamplePolicy
{
    private readonly Problem _problem;
    private readonly Scenario[] _sample;

    /// <param name="firstDecision">Taken at the root in place of the best one.</param>
    public SamplePolicy(Problem problem, Scenario[] sample, int? firstDecision)
    {
        _problem = problem;
        _sample = sample;
        Values = new double[sample.Length];
        using var cache = new OfflineCache();
        var mdp = new SchedulingMdp(problem, cache, new BudgetMonitor(Budget.Unlimited));
        Follow(cache, mdp, SchedulingMdp.Root(problem), [.. Enumerable.Range(0, sample.Length)], firstDecision);
    }

    /// <summary>What the policy earns in each scenario.</summary>
    public double[] Values { get; }

    public int States { get; private set; }

    /// <summary>The root, and the states that are reached by waiting.</summary>
    public int DecisionPoints { get; private set; } = 1;

    public static AmsaaSearch<Scenario> NewSearch(Problem problem, OfflineCache cache, int[] root) => new(
        monitor => new SchedulingMdp(problem, cache, monitor),
        root,
        problem.Scale,
        1,
        PlanSettings.DefaultMemoryCapBytes);

    private void Follow(OfflineCache cache, SchedulingMdp mdp, int[] state, int[] compatible, int? forced)
    {
        States++;
        List<int> decisions = [];
        mdp.ListDecisions(state, decisions);
        if (compatible.Length == 1 || decisions.Count == 0)
        {
            Array.ForEach(compatible, scenario => Values[scenario] += mdp.OfflineValue(state, _sample[scenario]));
            return;
        }

        int decision = forced ?? (decisions.Count == 1 ? decisions[0] : Best(cache, state, compatible, decisions));
        IEnumerable<int[]> byObservation = compatible
            .GroupBy(scenario => mdp.Observe(state, decision, _sample[scenario]))
            .Select(group => group.ToArray());
        foreach (int[] group in byObservation)
        {
            int[] next = [.. state];
            double reward = mdp.Advance(next, decision, _sample[group[0]]);
            Array.ForEach(group, scenario => Values[scenario] += reward);
            DecisionPoints += decision == BestChoices.Wait(_problem) ? 1 : 0;
            Follow(cache, mdp, next, group, null);
        }
    }

    private int Best(OfflineCache cache, int[] state, int[] compatible, List<int> decisions)
    {
        using AmsaaSearch<Scenario> search = NewSearch(_problem, cache, state);
        Array.ForEach(compatible, scenario => search.Add(_sample[scenario]));
        return search.Solve(
            (value, monitor) =>
            {
                double floor = value([], double.NegativeInfinity) - _problem.TieTolerance;
                bool IsBest(int decision) => value([decision], floor - _problem.TieTolerance) > floor;
                return Tuple.Create(decisions.First(decision => IsBest(decision) || monitor.Stopped));
            },
            Budget.Unlimited)!.Item1;
    }
}
