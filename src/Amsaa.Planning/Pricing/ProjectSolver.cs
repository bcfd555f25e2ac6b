using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Pricing;

/// <summary>
/// Works out one group of projects for <see cref="PricedValues"/>: their values from the last task back, and then their
/// use of each pool from the first task on.
/// </summary>
internal sealed unsafe class ProjectSolver : IDisposable
{
    // The rows of the scratch grid.
    private const int TaskRentRow = 0;
    private const int ZeroRow = 1;
    private const int DiscountRow = 2;
    private const int LateDiscountRow = 3;
    private const int SumRow = 4;
    private const int FirstEndingRow = 5;

    private readonly PricedValues _values;
    private readonly Problem _problem;
    private readonly int _cells;
    private readonly int _ticks;
    private readonly ValueGrid _scratch;
    private readonly ValueGrid _arrivals;
    private readonly ValueGrid _useChanges;
    private Rounding _rounding;

    public ProjectSolver(PricedValues values)
    {
        _values = values;
        _problem = values.Problem;
        _cells = values.Grid.Cells;
        _ticks = values.Grid.Ticks;
        _scratch = new ValueGrid(FirstEndingRow + _problem.MostEndings, values.Grid);
        _arrivals = new ValueGrid(_problem.Chains.Select(chain => chain.StepCount).DefaultIfEmpty().Max(), values.Grid);
        _useChanges = new ValueGrid(_problem.Pools.Count, values.Grid);
        for (int cell = 0; cell <= _cells; cell++)
        {
            int firstTick = cell * _ticks;
            int lastTick = cell < _cells ? firstTick + _ticks - 1 : firstTick;
            _scratch[DiscountRow][cell] = _problem.Money.Discount(firstTick);
            _scratch[LateDiscountRow][cell] = _problem.Money.Discount(lastTick);
        }
    }

    /// <summary>Of the group's projects together. Null if the budget ran out.</summary>
    public double? Value { get; private set; }

    public void Solve(int firstProject, int stride, Rounding rounding, bool findUse, Budget budget)
    {
        _rounding = rounding;
        Value = 0;
        for (int pool = 0; pool < _problem.Pools.Count; pool++)
        {
            RowMath.Fill(_useChanges[pool], 0, _cells + 1);
        }

        for (int project = firstProject; project < _problem.Chains.Length; project += stride)
        {
            if (budget.IsSpent)
            {
                Value = null;
                return;
            }

            Chain chain = _problem.Chains[project];
            int release = Math.Min(_cells, chain.Release / _ticks);
            FindValues(chain);
            Value += chain.IsRunning ? RunningValue(chain.FirstStep) : _values.Ready[chain.FirstStep][release];
            if (findUse)
            {
                FindUse(chain, release);
            }
        }
    }

    public void AddUse(int pool, Span<double> use)
    {
        double held = 0;
        for (int cell = 0; cell < use.Length; cell++)
        {
            held += _useChanges[pool][cell];
            use[cell] += held;
        }
    }

    public void Dispose()
    {
        _scratch.Dispose();
        _arrivals.Dispose();
        _useChanges.Dispose();
    }

    private double* Discounts => _scratch[_rounding == Rounding.Down ? LateDiscountRow : DiscountRow];

    /// <summary>A running task started at time 0 exactly, so its cost gets no discount from rounding.</summary>
    private double RunningValue(int step) =>
        _values.Starting[step][0] - (_problem.Steps[step].MeanCost * (1 - Discounts[0]));

    private void FindValues(Chain chain)
    {
        int length = _cells + 1;
        for (int at = chain.FirstStep + chain.StepCount - 1, task = -1; at >= chain.FirstStep; at--)
        {
            ref readonly ChainStep step = ref _problem.Steps[at];
            if (step.Task != task)
            {
                task = step.Task;
                FindEndingValues(step);
            }

            double* starting = _values.Starting[at];
            double* ready = _values.Ready[at];
            RowMath.Blend(starting, -step.MeanCost, Discounts, -1, _scratch[TaskRentRow], length);
            for (int i = 0; i < step.Odds.Length; i++)
            {
                if (step.Odds[i] > 0)
                {
                    RowMath.AddScaled(starting, step.Odds[i], _scratch[FirstEndingRow + i], length);
                }
            }

            double best = 0;
            for (int cell = _cells; cell >= 0; cell--)
            {
                best = double.MaxNative(starting[cell], best);
                ready[cell] = best;
            }
        }
    }

    /// <summary>
    /// For each ending of a task and each cell of its start: what follows the task, plus the rent left at its end. Past
    /// the grid tasks take no time, which can only overstate a value.
    /// </summary>
    private void FindEndingValues(in ChainStep step)
    {
        int length = _cells + 1;
        double* rent = _scratch[TaskRentRow];
        double* sum = _scratch[SumRow];
        RowMath.Fill(rent, 0, length);
        foreach (PoolDemand need in _problem.Pools.NeedsOf(step.Task))
        {
            RowMath.AddScaled(rent, need.Amount, _values.RentLeft[need.Pool], length);
        }

        for (int i = 0; i < step.Odds.Length; i++)
        {
            StepOutcome ending = _problem.Endings[step.FirstEnding + i];
            (int whole, double part) = CellsOf(ending);
            double* later = ending.Next switch
            {
                >= 0 => _values.Ready[ending.Next],
                ChainStep.Finished => _values.Revenue[step.Project],
                _ => _scratch[ZeroRow],
            };
            double* result = _scratch[FirstEndingRow + i];
            int inside = _cells - whole;
            RowMath.Blend(part == 0 ? result : sum, 1, later + whole, 1, rent + whole, inside + 1);
            if (part != 0)
            {
                RowMath.Blend(result, 1 - part, sum, part, sum + 1, inside);
            }

            RowMath.Fill(result + inside, later[_cells], whole + 1);
        }
    }

    private void FindUse(Chain chain, int release)
    {
        _arrivals[0][release] = 1;
        for (int at = chain.FirstStep; at < chain.FirstStep + chain.StepCount; at++)
        {
            double* arrivals = _arrivals[at - chain.FirstStep];
            double* starting = _values.Starting[at];
            double* ready = _values.Ready[at];
            bool forced = chain.IsRunning && at == chain.FirstStep;
            double waiting = 0;
            for (int cell = 0; cell < _cells && (forced || ready[cell] > 0); cell++)
            {
                waiting += arrivals[cell];
                if (waiting > 0 && (forced || starting[cell] == ready[cell]))
                {
                    Start(chain, _problem.Steps[at], cell, waiting);
                    waiting = 0;
                }
            }

            RowMath.Fill(arrivals, 0, _cells + 1);
        }
    }

    private void Start(Chain chain, in ChainStep step, int cell, double chance)
    {
        ReadOnlySpan<PoolDemand> needs = _problem.Pools.NeedsOf(step.Task);
        Hold(needs, cell, chance);
        for (int i = 0; i < step.Odds.Length; i++)
        {
            StepOutcome ending = _problem.Endings[step.FirstEnding + i];
            (int whole, double part) = CellsOf(ending);
            for (int longer = 0; longer <= (part == 0 ? 0 : 1); longer++)
            {
                int end = Math.Min(_cells, cell + whole + longer);
                double mass = chance * step.Odds[i] * (longer == 0 ? 1 - part : part);
                Hold(needs, end, -mass);
                if (ending.Next >= 0)
                {
                    _arrivals[ending.Next - chain.FirstStep][end] += mass;
                }
            }
        }
    }

    private void Hold(ReadOnlySpan<PoolDemand> needs, int cell, double chance)
    {
        foreach (PoolDemand need in needs)
        {
            _useChanges[need.Pool][cell] += chance * need.Amount;
        }
    }

    private (int Whole, double Part) CellsOf(in StepOutcome ending)
    {
        // The usual case, and it saves a division.
        if (_ticks == 1)
        {
            return (Math.Min(_cells, ending.Duration), 0);
        }

        double part = _rounding == Rounding.Down ? 0 : (double)(ending.Duration % _ticks) / _ticks;
        return (Math.Min(_cells, ending.Duration / _ticks), part);
    }
}
