using Amsaa.Planning.Model;

namespace Amsaa.Planning.Pricing;

/// <summary>
/// The times that get a price: <paramref name="Cells"/> of <paramref name="Ticks"/> each. A cell is one tick unless
/// that would make the tables too large. All later time is free of charge.
/// </summary>
internal readonly record struct TimeGrid(int Cells, int Ticks)
{
    private const int MostCells = 512;
    private const int FewestCells = 24;
    private const long MostOddsTimesCells = 8_000_000;

    public int End => Cells * Ticks;

    public static TimeGrid For(Problem problem)
    {
        long odds = problem.Steps.Sum(step => (long)step.Odds.Length + 2) + problem.Pools.Count;
        int mostCells = (int)Math.Clamp(MostOddsTimesCells / odds, FewestCells, MostCells);
        int span = Math.Max(1, (int)Math.Min(problem.LastUsefulTick, BusySpan(problem)));
        int ticks = ((span - 1) / mostCells) + 1;
        return new TimeGrid(((span - 1) / ticks) + 1, ticks);
    }

    /// <summary>A generous guess at the last end: twice the busiest pool's load, plus the longest project.</summary>
    private static double BusySpan(Problem problem)
    {
        double[] load = new double[problem.Pools.Count];
        double[] reached = new double[problem.Steps.Length];
        double longest = 0;
        foreach (Chain chain in problem.Chains)
        {
            reached[chain.FirstStep] = 1;
            longest = Math.Max(longest, chain.Release + (double)chain.LongestTicks);
            for (int at = chain.FirstStep; at < chain.FirstStep + chain.StepCount; at++)
            {
                ref readonly ChainStep step = ref problem.Steps[at];
                foreach (PoolDemand need in problem.Pools.NeedsOf(step.Task))
                {
                    int capacity = problem.Pools.Capacity[need.Pool];
                    load[need.Pool] += reached[at] * step.MeanDuration * need.Amount / capacity;
                }

                for (int i = 0; i < step.Odds.Length; i++)
                {
                    int next = problem.Endings[step.FirstEnding + i].Next;
                    if (next >= 0)
                    {
                        reached[next] += reached[at] * step.Odds[i];
                    }
                }
            }
        }

        return (2 * load.Max()) + longest + 1;
    }
}
