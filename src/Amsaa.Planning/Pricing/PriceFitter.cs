using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Pricing;

/// <summary>
/// Lowers the priced bound by subgradient steps: a pool gets dearer where the projects want more of it than there is,
/// and cheaper elsewhere. Each step depends only on those before it, so the fit can stop at any count.
/// </summary>
internal sealed class PriceFitter
{
    private const double FirstStride = 0.3;
    private const double StepsToHalveStride = 10;
    private const double RoundingInUse = 1e-9;

    private readonly PricedValues _values;
    private readonly double[][] _prices;
    private readonly double[][] _use;
    private readonly double[][] _drift;
    private readonly double[] _typicalAmount;
    private double _lowest = double.PositiveInfinity;

    // Two measures of what a task might pay for a cell. The larger sets the stride. The guess halves whenever a step
    // fails to lower the bound, and the peak is the highest of the best prices so far.
    private double _guess;
    private double _peak;

    public PriceFitter(PricedValues values, PriorityPolicy priority)
    {
        Problem problem = values.Problem;
        double[][] Curves() => [.. Enumerable.Range(0, problem.Pools.Count).Select(_ => new double[values.Grid.Cells])];
        _values = values;
        _prices = Curves();
        _use = Curves();
        _drift = Curves();
        Best = Curves();
        _typicalAmount = TypicalAmounts(problem);
        _guess = values.Grid.Ticks * problem.Chains
            .Select(chain => priority.Urgency(chain.FirstStep, chain.Release, othersRun: true))
            .Where(valuePerTick => valuePerTick > 0)
            .DefaultIfEmpty(problem.Scale / 1000 / values.Grid.End)
            .Average();
    }

    /// <summary>The prices with the lowest bound so far: by pool, then by cell.</summary>
    public double[][] Best { get; }

    public int Steps { get; private set; }

    /// <summary>Takes steps until there are this many in all, or the budget is spent.</summary>
    public void Fit(int steps, int threads, Budget budget)
    {
        while (Steps < steps && !IsSettled)
        {
            if (_values.Solve(_prices, Rounding.Fair, _use, threads, budget) is not { } bound)
            {
                return;
            }

            TakeStep(bound);
        }
    }

    /// <summary>Nothing is overbooked even for free, so no price can lower the bound.</summary>
    private bool IsSettled => Steps == 1 && _prices.All(curve => curve.Max() == 0);

    private void TakeStep(double bound)
    {
        if (bound < _lowest)
        {
            _lowest = bound;
            KeepAsBest();
        }
        else
        {
            _guess /= 2;
        }

        Move(FirstStride * Math.Max(_guess, _peak) / (1 + (Steps / StepsToHalveStride)));
        Steps++;
    }

    private static double[] TypicalAmounts(Problem problem)
    {
        double[] amounts = new double[problem.Pools.Count];
        double[] users = new double[problem.Pools.Count];
        for (int task = 0; task < problem.TaskCount; task++)
        {
            foreach (PoolDemand need in problem.Pools.NeedsOf(task))
            {
                amounts[need.Pool] += need.Amount;
                users[need.Pool]++;
            }
        }

        return [.. amounts.Select((amount, pool) => amount == 0 ? 1 : amount / users[pool])];
    }

    private void KeepAsBest()
    {
        _peak = 0;
        for (int pool = 0; pool < _prices.Length; pool++)
        {
            _prices[pool].CopyTo(Best[pool], 0);
            _peak = Math.Max(_peak, Best[pool].Max() * _typicalAmount[pool]);
        }
    }

    private void Move(double stride)
    {
        for (int pool = 0; pool < _prices.Length; pool++)
        {
            double[] prices = _prices[pool];
            double[] use = _use[pool];
            double[] drift = _drift[pool];
            int capacity = Math.Max(1, _values.Problem.Pools.Capacity[pool]);
            for (int cell = 0; cell < prices.Length; cell++)
            {
                double excess = Math.Min(1, (use[cell] / capacity) - 1 - RoundingInUse);
                drift[cell] = (drift[cell] + excess) / 2;
                prices[cell] = Math.Max(0, prices[cell] + (stride / _typicalAmount[pool] * drift[cell]));
                drift[cell] = prices[cell] > 0 ? drift[cell] : 0;
            }
        }
    }
}
