using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Search;

/// <summary>Feeds a caller's scenarios to either search, and keeps the answer of the last sample solved.</summary>
internal sealed class SampleRun<TScenario>(
    Func<BudgetMonitor, IMdp<TScenario>> newProblem,
    int[] root,
    List<int> decisions,
    IEnumerator<(TScenario, double)> source,
    SolveOptions options,
    Budget budget)
{
    private readonly double _tieTolerance = options.Scale * 1e-10;

    public int ScenariosRead { get; private set; }

    /// <param name="inSteps">Solve ever larger samples, so that there is an answer whenever work is stopped.</param>
    public Solution? Amsaa(bool inSteps)
    {
        using var search = new AmsaaSearch<TScenario>(
            newProblem, root, options.Scale, options.Threads, options.MemoryCapBytes);
        Solution? found = null;
        while (ReadUpTo(inSteps ? search.NextSampleSize : int.MaxValue) is { } batch)
        {
            batch.ForEach(next => search.Add(next.Scenario, next.Weight));
            if (search.Solve((valueAfter, _) => Best(valueAfter), budget) is not { } solved)
            {
                break;
            }

            found = solved;
        }

        return found;
    }

    public Solution? OneStep()
    {
        int[][] choices = [.. decisions.Select(decision => new[] { decision })];
        var search = new OneStepSearch<TScenario>(newProblem, root, choices, options.Threads);
        Solution? found = null;
        while (ReadUpTo(search.NextSampleSize) is { } batch && search.TryAdd(batch.Count, i => batch[i], budget))
        {
            found = Best((i, _) => search.ValueOf(i));
        }

        return found;
    }

    /// <summary>The next scenarios, or null if there are no more or the budget is spent.</summary>
    private List<(TScenario Scenario, double Weight)>? ReadUpTo(int sampleSize)
    {
        List<(TScenario, double)> batch = [];
        for (; ScenariosRead < sampleSize && !budget.IsSpent && source.MoveNext(); ScenariosRead++)
        {
            batch.Add(source.Current);
        }

        return batch.Count == 0 || budget.IsSpent ? null : batch;
    }

    private Solution Best(ValueAfter valueAfter) => Best((i, floor) => valueAfter([decisions[i]], floor));

    /// <param name="valueOf">Takes a decision's place in the list and a floor, under which a bound will do.</param>
    private Solution Best(Func<int, double, double> valueOf)
    {
        int best = 0;
        double bestValue = double.NegativeInfinity;
        for (int i = 0; i < decisions.Count; i++)
        {
            double value = valueOf(i, bestValue);
            if (value > bestValue + _tieTolerance)
            {
                (best, bestValue) = (i, value);
            }
        }

        return new Solution(decisions[best], bestValue, ScenariosRead);
    }
}
