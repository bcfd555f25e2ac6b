using System.Runtime.CompilerServices;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;

namespace Amsaa.Planning.Pricing;

/// <summary>Starts what gains most over waiting a little, when every project pays the fitted prices.</summary>
internal sealed unsafe class PricePolicy(PricedValues values, PriorityPolicy priority) : Policy(values.Problem)
{
    private readonly int _ticks = values.Grid.Ticks;
    private readonly int _end = values.Grid.End;

    public override double Urgency(int step, int time, bool othersRun)
    {
        if (time >= _end - _ticks)
        {
            return priority.Urgency(step, time, othersRun);
        }

        ref readonly ChainStep next = ref Problem.Steps[step];
        double gain = At(values.Starting[step], time) - At(values.Ready[step], time + _ticks);

        // Capacity that would otherwise stand idle costs nothing, so a task is refused only if it loses even rent-free.
        double rent = Rent(next.Task, time, time + (int)(next.MeanDuration + 0.5));
        bool pays = gain + rent > 0;

        // Coarse cells can make a loss look like a gain, and a wait with nothing running would be for ever.
        bool needsSecondOpinion = pays ? _ticks > 1 : !othersRun;
        return (needsSecondOpinion ? priority.Urgency(step, time, othersRun) > 0 : pays) ? gain : Never;
    }

    protected override double ValueIfReady(int step, int time) => At(values.Ready[step], time);

    protected override double Rent(int task, int start, int end)
    {
        double rent = 0;
        foreach (PoolDemand need in Problem.Pools.NeedsOf(task))
        {
            double* left = values.RentLeft[need.Pool];
            rent += need.Amount * (At(left, start) - At(left, end));
        }

        return rent;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double At(double* row, int time)
    {
        time = Math.Min(time, _end);
        if (_ticks == 1)
        {
            return row[time];
        }

        (int cell, int into) = Math.DivRem(time, _ticks);
        return into == 0 ? row[cell] : row[cell] + ((row[cell + 1] - row[cell]) * into / _ticks);
    }
}
