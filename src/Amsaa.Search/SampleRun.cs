using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Search;

/// <summary>Feeds a caller's scenarios to either search, and keeps the answer of the last sample solved.</summary>
internal sealed class SampleRun<TScenario>(
    Func<BudgetMonitor, IMdp<TScenario>> newProblem, int[] root, List<int> decisions, IEnumerator<(TScenario, double)> source, SolveOptions options, Budget budget)
{
    private readonly double _tieTolerance = options.Scale * 1e-10;

    public int ScenariosRead { get; private set; }

    /// <param name="inSteps">Work may be stopped at any time, so there must be an answer before the whole sample is solved.</param>
    public Solution? Amsaa(bool inSteps)
    {
        using var search = new AmsaaSearch<TScenario>(newProblem, root, options.Scale, options.Threads, options.MemoryCapBytes);
        Solution? found = null;
        while (ReadUpTo(inSteps ? search.NextSampleSize : int.MaxValue) is { } batch)
        {
            batch.ForEach(next => search.Add(next.Scenario, next.Weight));
            if (search.Solve((valueAfter, _) => Best((i, floor) => valueAfter([decisions[i]], floor)), budget) is not { } solved)
            {
                break;
            }

            found = solved;
        }

        return found;
    }

    public Solution? OneStep()
    {
        var search = new OneStepSearch<TScenario>(newProblem, root, [.. decisions.Select(decision => new[] { decision })], options.Threads);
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

    /// <param name="valueOf">Takes a decision's place in the list and a floor, under which a bound will do.</param>
    private Solution Best(Func<int, double, double> valueOf)
    {
        (int best, double top) = (0, double.NegativeInfinity);
        for (int i = 0; i < decisions.Count; i++)
        {
            if (valueOf(i, top) is var value && value > top + _tieTolerance)
            {
                (best, top) = (i, value);
            }
        }

        return new Solution(decisions[best], top, ScenariosRead);
    }
}
