using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Pricing;

/// <summary>
/// What each project is worth alone when it never queues, but pays rent for the labs and resources that it holds.
/// Those values, plus the rent of all capacity, are an upper bound on the true problem for any prices that are not
/// negative: a real schedule never holds more than there is, so it pays no more rent than is refunded.
/// </summary>
internal sealed unsafe class PricedValues : IDisposable
{
    // Projects are summed in fixed groups, so that the number of threads cannot change rounding.
    private const int MostGroups = 8;
    private const int StepCellsWorthAGroup = 40_000;

    private readonly ProjectSolver[] _groups;

    public PricedValues(Problem problem, TimeGrid grid)
    {
        Problem = problem;
        Grid = grid;
        Starting = new ValueGrid(problem.Steps.Length, grid);
        Ready = new ValueGrid(problem.Steps.Length, grid);
        RentLeft = new ValueGrid(problem.Pools.Count, grid);
        Revenue = new ValueGrid(problem.Chains.Length, grid);
        int groups = (int)Math.Clamp((long)problem.Steps.Length * grid.Cells / StepCellsWorthAGroup, 1, MostGroups);
        _groups = [.. Enumerable.Range(0, groups).Select(_ => new ProjectSolver(this))];
        for (int project = 0; project < problem.Chains.Length; project++)
        {
            for (int cell = 0; cell <= grid.Cells; cell++)
            {
                Revenue[project][cell] = problem.Money.Revenue(project, cell * grid.Ticks);
            }
        }
    }

    public Problem Problem { get; }

    public TimeGrid Grid { get; }

    /// <summary>By step: the value of starting it in each cell.</summary>
    public ValueGrid Starting { get; }

    /// <summary>By step: the value of being ready for it, and so free to start it then, later or never.</summary>
    public ValueGrid Ready { get; }

    /// <summary>By pool: the rent of one unit from each cell to the end.</summary>
    public ValueGrid RentLeft { get; }

    public ValueGrid Revenue { get; }

    public static long BytesFor(Problem problem, TimeGrid grid)
    {
        long rows = (2L * problem.Steps.Length) + problem.Chains.Length + ((MostGroups + 5L) * problem.Pools.Count);
        return rows * ValueGrid.StrideFor(grid) * sizeof(double);
    }

    /// <summary>What one more unit of each pool is worth a tick, averaged over the time when any is scarce.</summary>
    public ImmutableArray<CapacityPrice> Summarise()
    {
        IEnumerable<int> pools = Enumerable.Range(0, Problem.Pools.Count);
        int scarceCells = pools.Max(pool => new ReadOnlySpan<double>(RentLeft[pool], Grid.Cells + 1).IndexOf(0));
        int scarceTicks = Math.Max(1, scarceCells * Grid.Ticks);
        return [.. Problem.Pools.Names
            .Select((named, pool) => new CapacityPrice(named.Kind, named.Name, RentLeft[pool][0] / scarceTicks))
            .OrderByDescending(price => price.PerTick)];
    }

    /// <summary>Fills the tables and returns the bound, or null if the budget ran out first.</summary>
    /// <param name="prices">By pool, then by cell: the rent of one unit for one cell.</param>
    /// <param name="use">If given, receives in the same shape how much the projects expect to hold.</param>
    public double? Solve(double[][] prices, Rounding rounding, double[][]? use, int threads, Budget budget)
    {
        double bound = 0;
        for (int pool = 0; pool < prices.Length; pool++)
        {
            double* left = RentLeft[pool];
            for (int cell = Grid.Cells - 1; cell >= 0; cell--)
            {
                left[cell] = left[cell + 1] + prices[pool][cell];
            }

            bound += left[0] * Problem.Pools.Capacity[pool];
        }

        int taken = -1;
        ParallelWork.Run(Math.Min(threads, _groups.Length), _ =>
        {
            int group = Interlocked.Increment(ref taken);
            while (group < _groups.Length)
            {
                _groups[group].Solve(group, _groups.Length, rounding, use is not null, budget);
                group = Interlocked.Increment(ref taken);
            }
        });

        double? total = bound;
        foreach (ProjectSolver group in _groups)
        {
            total += group.Value;
        }

        for (int pool = 0; pool < use?.Length; pool++)
        {
            Array.Clear(use[pool]);
            foreach (ProjectSolver group in _groups)
            {
                group.AddUse(pool, use[pool]);
            }
        }

        return total;
    }

    public void Dispose()
    {
        foreach (IDisposable part in (IDisposable[])[Starting, Ready, RentLeft, Revenue, .. _groups])
        {
            part.Dispose();
        }
    }
}

/// <summary>How a duration becomes whole cells. The two are the same when a cell is one tick.</summary>
internal enum Rounding
{
    /// <summary>Split between the two nearest, keeping its mean. The values estimate well but prove nothing.</summary>
    Fair,

    /// <summary>
    /// Down, which keeps the bound valid: round every start of a real schedule down too, and tasks that share a cell
    /// were really running together in its last tick.
    /// </summary>
    Down,
}
