using System.Numerics.Tensors;
using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Exact;

/// <summary>
/// What a project is worth alone in each phase at each tick: exactly with no rent, and under every price curve of a
/// family. A stretch is listed by the tick at which it ends, and includes the rent refunded once its task is over.
/// </summary>
internal sealed unsafe class PhaseValues : IDisposable
{
    private readonly Problem _problem;
    private readonly Phases _phases;
    private readonly ZeroedMemory _memory;
    private readonly int _length;

    private PhaseValues(Problem problem, Phases phases)
    {
        _problem = problem;
        _phases = phases;
        _length = problem.LastUsefulTick + 1;
        _memory = new ZeroedMemory(BytesFor(problem, phases));
        Priced = (CurveVector*)_memory.Start;
        Unpriced = (double*)(Priced + ((long)PricedRows(problem, phases) * _length));
        PaysBefore = new int[phases.All.Count];
    }

    /// <summary>A row for each phase, then rows of rent. See <see cref="RowOf"/>.</summary>
    public CurveVector* Priced { get; }

    /// <summary>A row for each phase, then one for each step.</summary>
    public double* Unpriced { get; }

    /// <summary>By phase: from this tick on it is worth nothing even with no rent.</summary>
    public int[] PaysBefore { get; }

    /// <summary>The row of the rent still due on all capacity, plus a margin for rounding.</summary>
    public int RefundRow => RowOf(_phases.All.Count);

    public static long BytesFor(Problem problem, Phases phases)
    {
        long pricedBytes = PricedRows(problem, phases) * (long)sizeof(CurveVector);
        long unpricedBytes = (phases.All.Count + problem.Steps.Length) * (long)sizeof(double);
        return (problem.LastUsefulTick + 1L) * (pricedBytes + unpricedBytes);
    }

    /// <summary>Null if the budget ran out.</summary>
    public static PhaseValues? Find(Problem problem, Phases phases, CurveFamily curves, Budget budget)
    {
        var values = new PhaseValues(problem, phases);
        var monitor = new BudgetMonitor(budget);
        values.FindRents(curves, monitor);
        for (int phase = 1; phase < phases.All.Count && monitor.Allows(values._length); phase++)
        {
            values.FindPhase(phase);
        }

        if (monitor.Stopped)
        {
            values.Dispose();
            return null;
        }

        return values;
    }

    /// <summary>Where a phase's row starts.</summary>
    public int RowOf(int phase) => phase * _length;

    /// <summary>The row of the rent left of all that a task holds.</summary>
    public int RentRowOf(int task) => RowOf(_phases.All.Count + 1 + task);

    /// <summary>What is booked when a step starts.</summary>
    public double Reward(int step, int time) => Unpriced[RowOf(_phases.All.Count + step) + time];

    public void Dispose() => _memory.Dispose();

    private static int PricedRows(Problem problem, Phases phases) =>
        phases.All.Count + 1 + problem.TaskCount + problem.Pools.Count;

    private void FindRents(CurveFamily curves, BudgetMonitor monitor)
    {
        CurveVector* refund = Priced + RefundRow;
        for (int pool = 0; pool < _problem.Pools.Count && monitor.Allows(_length); pool++)
        {
            CurveVector* left = Priced + RentRowOf(_problem.TaskCount + pool);
            for (int time = _length - 2; time >= 0 && monitor.Allows(CurveVector.Count); time--)
            {
                left[time] = left[time + 1] + curves.PricesAt(pool, time);
            }

            AddScaled(refund, _problem.Pools.Capacity[pool], left);
        }

        for (int task = 0; task < _problem.TaskCount && monitor.Allows(_length); task++)
        {
            foreach (PoolDemand need in _problem.Pools.NeedsOf(task))
            {
                AddScaled(Priced + RentRowOf(task), need.Amount, Priced + RentRowOf(_problem.TaskCount + need.Pool));
            }
        }

        // A float operation is off by at most 2^-24 of its result. No value passes through this many of them.
        int mostTasks = _problem.Chains.Select(TasksOf).DefaultIfEmpty().Max();
        int perProject = 2 * _problem.MostEndings * mostTasks;
        int operations = perProject + (4 * _problem.Chains.Length) + (2 * _problem.Pools.Count);
        float error = operations / (float)(1 << 23);
        for (int time = 0; time < _length; time++)
        {
            refund[time] += (refund[time] + CurveVector.All((float)_problem.Scale)) * error;
        }
    }

    private int TasksOf(Chain chain)
    {
        int lastStep = chain.FirstStep + chain.StepCount - 1;
        return _problem.Steps[lastStep].Task - _problem.Steps[chain.FirstStep].Task + 1;
    }

    private void AddScaled(CurveVector* sum, float weight, CurveVector* row)
    {
        var sums = new Span<float>(sum, _length * CurveVector.Count);
        TensorPrimitives.MultiplyAdd(new ReadOnlySpan<float>(row, sums.Length), weight, sums, sums);
    }

    private void FindPhase(int number)
    {
        Phase phase = _phases.All[number];
        CurveVector* priced = Priced + RowOf(number);
        CurveVector* rent = Priced + RentRowOf(phase.Task);
        double* unpriced = Unpriced + RowOf(number);
        if (phase.Step < 0)
        {
            FindStretch(phase, priced, unpriced, rent);
        }
        else
        {
            FindReady(phase, priced, unpriced, rent);
        }

        PaysBefore[number] = new ReadOnlySpan<double>(unpriced, _length).LastIndexOfAnyExcept(0.0) + 1;
    }

    /// <summary>A stretch is worth the mean of what can happen at its end.</summary>
    private void FindStretch(Phase phase, CurveVector* priced, double* unpriced, CurveVector* rent)
    {
        int last = _length - 1;
        for (int time = 0; time < last; time++)
        {
            CurveVector pricedSum = default;
            double unpricedSum = 0;
            foreach (Move move in phase.Moves)
            {
                int at = RowOf(move.Phase) + Math.Min(last, time + move.Ticks);
                pricedSum += (move.Ticks == 0 ? Priced[at] + rent[time] : Priced[at]) * (float)move.Chance;
                unpricedSum += Unpriced[at] * move.Chance;
            }

            priced[time] = pricedSum;
            unpriced[time] = unpricedSum;
        }
    }

    /// <summary>A ready project is worth the better of starting now and waiting a tick.</summary>
    private void FindReady(Phase phase, CurveVector* priced, double* unpriced, CurveVector* rent)
    {
        Move start = phase.Moves[0];
        double* rewards = Unpriced + RowOf(_phases.All.Count + phase.Step);
        int last = _length - 1;
        int release = _problem.Chains[phase.Project].Release;
        for (int time = last - 1; time >= 0; time--)
        {
            double reward = _problem.RewardOf(phase.Step, time);
            rewards[time] = reward;
            if (time < release)
            {
                priced[time] = priced[time + 1];
                unpriced[time] = unpriced[time + 1];
                continue;
            }

            int at = RowOf(start.Phase) + Math.Min(last, time + start.Ticks);
            priced[time] = CurveVector.Max(priced[time + 1], Priced[at] + CurveVector.All((float)reward) - rent[time]);
            unpriced[time] = double.MaxNative(unpriced[time + 1], Unpriced[at] + reward);
        }
    }
}
