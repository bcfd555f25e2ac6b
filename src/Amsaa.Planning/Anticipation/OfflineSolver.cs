using System.Runtime.CompilerServices;
using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Anticipation;

/// <summary>
/// The most that a state can still earn when the scenario is known, by branch and bound. It walks from one decision
/// point to the next, trying each set of starts, and bounds the rest by letting every project run unhindered. Each
/// point is stripped down to the projects that matter, so that many states and scenarios share its answer.
/// </summary>
internal sealed class OfflineSolver(Problem problem, OfflineCache cache, BudgetMonitor watch)
{
    private readonly CashFlows _money = problem.Money;
    private readonly Pools _pools = problem.Pools;
    private readonly bool _discounts = problem.Money.Discounts;
    private readonly int _nearPart = cache.TakeNearPart();
    private readonly int[] _free = new int[problem.Pools.Count];
    private readonly Job[] _first = new Job[problem.Chains.Length];
    private readonly double[] _order = new double[problem.Chains.Length];
    private TaskRealization[] _fates = [];
    private int _freeLabs;

    public double Solve(int time, ReadOnlySpan<Position> positions, Scenario scenario)
    {
        _fates = scenario.Fates;
        double settled = 0;
        var point = new Point(_first, time);
        for (int project = 0; project < positions.Length; project++)
        {
            (int task, int start) = positions[project];
            if (start >= 0)
            {
                settled += Gain(project, task, start);
                Add(ref point, new Job(project, _fates[task].Next, task, start + _fates[task].Duration));
            }
            else if (task >= 0)
            {
                Add(ref point, new Job(project, task, Job.None, Math.Max(time, problem.Chains[project].Release)));
            }
        }

        if (IsKnown(point, double.NegativeInfinity, out double value))
        {
            return settled + value;
        }

        _pools.Capacity.CopyTo(_free);
        _freeLabs = _pools.Labs;
        foreach (Job job in point.Jobs[..point.Count])
        {
            if (job.Held >= 0)
            {
                Hold(job.Held, 1);
            }
        }

        MostUrgentFirst(point.Jobs[..point.Count]);
        return settled + Search(point, double.NegativeInfinity);
    }

    /// <summary>A good first schedule cuts off most of the others, so the jobs that lose most by a wait are tried first.</summary>
    private void MostUrgentFirst(Span<Job> jobs)
    {
        for (int i = 0; i < jobs.Length; i++)
        {
            Job job = jobs[i];
            int ticks = job.Task < 0 ? 0 : _fates[job.Task].TicksLeft, end = job.ReadyAt + ticks;
            _order[i] = ticks == 0 ? 1 : (_money.Revenue(job.Project, end + 8) - _money.Revenue(job.Project, end)) / ticks;
        }

        _order.AsSpan(0, jobs.Length).Sort(jobs);
    }

    /// <summary>The cost of a task, as a loss, and the revenue if it finishes its project.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Gain(int project, int task, int start)
    {
        ref readonly TaskRealization fate = ref _fates[task];
        return (fate.Next == ChainStep.Finished ? _money.Revenue(project, start + fate.Duration) : 0) - (fate.Cost * _money.Discount(start));
    }

    /// <summary>The profit from running all the job's tasks without a pause, or 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Worth(in Job job, int start)
    {
        if (job.Task < 0)
        {
            return 0;
        }

        ref readonly TaskRealization fate = ref _fates[job.Task];
        return fate.TicksLeft == 0 ? 0 : double.MaxNative(0, _money.Revenue(job.Project, start + fate.TicksLeft) - (fate.CostLeft * _money.Discount(start)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(ref Point point, Job job)
    {
        double worth = Worth(job, job.ReadyAt + (job.IsBarred ? 1 : 0));

        // With discounting even a hopeless task can pay: its end is a chance to start another one later, and so more cheaply.
        job.Task = worth > 0 || _discounts ? job.Task : Job.None;
        if (job.Task >= 0 || job.Held >= 0)
        {
            ulong future = job.Task < 0 ? 0 : _fates[job.Task].FutureHash + (job.IsBarred ? 1UL : 0);
            ulong holding = job.Held < 0 ? 0 : _pools.NeedsHashOf(job.Held);
            point.Hash += SeededRandom.Scramble(future + holding + ((ulong)job.ReadyAt << 8));
            point.Unhindered += worth;
            point.Contenders += worth > 0 || job.Held >= 0 ? 1 : 0;
            point.Jobs[point.Count++] = job;
        }
    }

    private ulong KeyOf(in Point point) => OfflineCache.KeyOf(point.Hash, point.Contenders - 1 <= _pools.AlwaysFit ? _nearPart : OfflineCache.Common);

    /// <summary>Whether the point's value, or a bound no higher than the floor, can be had without a search.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsKnown(in Point point, double floor, out double value)
    {
        value = point.Unhindered;
        if (value <= floor || value == 0 || point.Contenders <= _pools.AlwaysFit)
        {
            return true;
        }

        cache.Prefetch(KeyOf(point));
        return (floor > 0 && (value = QueueBound(point)) <= floor)
            || (cache.TryGet(KeyOf(point), out value, out bool exact) && (exact || value <= floor));
    }

    /// <summary>The point's value if that is above the floor, and otherwise a bound no higher than the floor.</summary>
    private double Search(in Point point, double floor)
    {
        double value = watch.AllowsDescent(16) ? StartFrom(0, point.Jobs[..point.Count], point.Time, floor) : 0;
        if (!watch.Stopped)
        {
            cache.Put(KeyOf(point), value, value > floor + problem.TieTolerance);
        }

        return value;
    }

    /// <summary>Tries every set of starts among the jobs from number <paramref name="first"/> on.</summary>
    private double StartFrom(int first, Span<Job> jobs, int time, double floor)
    {
        double best = 0;
        for (int i = first; i < jobs.Length && _freeLabs > 0; i++)
        {
            Job job = jobs[i];
            if (job.Task >= 0 && job.ReadyAt == time && !job.IsBarred && _pools.Fits(job.Task, _free) && watch.Allows(8 * jobs.Length))
            {
                double gain = Gain(job.Project, job.Task, time);
                jobs[i] = new Job(job.Project, _fates[job.Task].Next, job.Task, time + _fates[job.Task].Duration);
                Hold(job.Task, 1);
                best = double.MaxNative(best, gain + StartFrom(i + 1, jobs, time, double.MaxNative(floor, best) - gain));
                Hold(job.Task, -1);
                jobs[i] = job;
            }
        }

        return watch.Stopped ? 0 : double.MaxNative(best, Wait(jobs, time, double.MaxNative(floor, best)));
    }

    [SkipLocalsInit]
    private double Wait(ReadOnlySpan<Job> jobs, int time, double floor)
    {
        int next = int.MaxValue;
        foreach (ref readonly Job job in jobs)
        {
            next = job.ReadyAt > time && job.ReadyAt < next ? job.ReadyAt : next;
        }

        if (next == int.MaxValue)
        {
            return 0;
        }

        var point = new Point(stackalloc Job[jobs.Length], next);
        foreach (ref readonly Job job in jobs)
        {
            if (!IsPutOff(job, time))
            {
                Add(ref point, job.ReadyAt > next ? job : new Job(job.Project, job.Task, Job.None, next));
            }
        }

        // Without discounting nothing is gained by putting off a task that fits. So it may not start until it has been
        // crowded out, and never at all if too few are left to do that, or if it could have been over by now.
        for (int i = 0; i < jobs.Length && _freeLabs > 0 && point.Contenders >= _pools.AlwaysFit; i++)
        {
            if (IsPutOff(jobs[i], time) && time + _fates[jobs[i].Task].Duration > next)
            {
                Add(ref point, new Job(jobs[i].Project, jobs[i].Task, Job.Barred, next));
            }
        }

        if (IsKnown(point, floor, out double value))
        {
            return value;
        }

        HoldEndingAt(next, jobs, -1);
        value = Search(point, floor);
        HoldEndingAt(next, jobs, 1);
        return value;
    }

    /// <summary>A tighter bound: of the jobs that are ready, all but one for each free lab must wait for the next decision point.</summary>
    private double QueueBound(in Point point)
    {
        ReadOnlySpan<Job> jobs = point.Jobs[..point.Count];
        int next = int.MaxValue, labs = _pools.Labs;
        foreach (ref readonly Job job in jobs)
        {
            next = Math.Min(next, job.ReadyAt > point.Time ? job.ReadyAt : point.Time + _fates[job.Task].Duration);
            labs -= job.Held >= 0 ? 1 : 0;
        }

        double bound = 0, largestGain = 0;
        foreach (ref readonly Job job in jobs)
        {
            double later = Worth(job, Math.Max(next, job.ReadyAt));
            bound += later;
            largestGain = job.ReadyAt > point.Time ? largestGain : double.MaxNative(largestGain, Worth(job, point.Time) - later);
        }

        return bound + (labs * largestGain);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPutOff(in Job job, int time) => _freeLabs > 0 && !_discounts && job.ReadyAt == time && _pools.Fits(job.Task, _free);

    private void HoldEndingAt(int time, ReadOnlySpan<Job> jobs, int sign)
    {
        foreach (ref readonly Job job in jobs)
        {
            if (job.ReadyAt == time && job.Held >= 0)
            {
                Hold(job.Held, sign);
            }
        }
    }

    /// <summary>Takes what the task needs, or with a negative sign gives it back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Hold(int task, int sign)
    {
        _freeLabs -= sign;
        foreach (PoolDemand need in _pools.NeedsOf(task))
        {
            _free[need.Pool] -= sign * need.Amount;
        }
    }

    /// <summary>What is left of a project in a known scenario.</summary>
    /// <param name="Task">The next to start, or a negative number.</param>
    /// <param name="Held">The task that runs until <paramref name="ReadyAt"/>, or <see cref="None"/>.</param>
    private record struct Job(int Project, int Task, int Held, int ReadyAt)
    {
        public const int None = -1;

        public const int Barred = -2;

        public readonly bool IsBarred => Held == Barred;
    }

    /// <summary>A decision point, summed up as its jobs are added.</summary>
    private ref struct Point(Span<Job> room, int time)
    {
        public readonly Span<Job> Jobs = room;
        public readonly int Time = time;
        public ulong Hash = (ulong)(time + 1) * 0x9E3779B97F4A7C15;
        public int Count, Contenders;
        public double Unhindered;
    }
}
