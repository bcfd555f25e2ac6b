using System.Runtime.CompilerServices;
using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Anticipation;

/// <summary>
/// The most that a state can still earn when the scenario is known, by branch and bound. It goes from one decision
/// point to the next, trying each set of starts, and bounds the rest by letting every project run unhindered. A point
/// keeps only the projects that still matter, so that many states and scenarios share its cached answer.
/// </summary>
internal sealed class OfflineSolver(Problem problem, OfflineCache cache, BudgetMonitor monitor)
{
    private readonly CashFlows _money = problem.Money;
    private readonly Pools _pools = problem.Pools;
    private readonly bool _discounts = problem.Money.Discounts;
    private readonly int _localPart = cache.TakeLocalPart();
    private readonly int[] _free = new int[problem.Pools.Count];
    private readonly Job[] _first = new Job[problem.Chains.Length];
    private readonly double[] _order = new double[problem.Chains.Length];
    private TaskRealization[] _realizations = [];
    private int _freeLabs;

    public double Solve(int time, ReadOnlySpan<Position> positions, Scenario scenario)
    {
        _realizations = scenario.Realizations;
        double settled = 0;
        var point = new DecisionPoint(_first, time);
        for (int project = 0; project < positions.Length; project++)
        {
            (int task, int start) = positions[project];
            if (start >= 0)
            {
                settled += Gain(project, task, start);
                Add(ref point, new Job(project, _realizations[task].Next, task, start + _realizations[task].Duration));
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

    /// <summary>Puts first the jobs that lose most by waiting: a good first schedule prunes most others.</summary>
    private void MostUrgentFirst(Span<Job> jobs)
    {
        for (int i = 0; i < jobs.Length; i++)
        {
            Job job = jobs[i];
            int ticks = job.Task < 0 ? 0 : _realizations[job.Task].TicksLeft;
            if (ticks == 0)
            {
                _order[i] = 1;
                continue;
            }

            int end = job.ReadyAt + ticks;
            double changeIfDelayed = _money.Revenue(job.Project, end + 8) - _money.Revenue(job.Project, end);
            _order[i] = changeIfDelayed / ticks;
        }

        _order.AsSpan(0, jobs.Length).Sort(jobs);
    }

    /// <summary>The cost of a task, as a loss, and the revenue if it finishes its project.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Gain(int project, int task, int start)
    {
        ref readonly TaskRealization realization = ref _realizations[task];
        bool finishes = realization.Next == ChainStep.Finished;
        double revenue = finishes ? _money.Revenue(project, start + realization.Duration) : 0;
        return revenue - (realization.Cost * _money.Discount(start));
    }

    /// <summary>The profit from running all the job's tasks without a pause, or 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Worth(in Job job, int start)
    {
        if (job.Task < 0)
        {
            return 0;
        }

        ref readonly TaskRealization realization = ref _realizations[job.Task];
        if (realization.TicksLeft == 0)
        {
            return 0;
        }

        double revenue = _money.Revenue(job.Project, start + realization.TicksLeft);
        return double.MaxNative(0, revenue - (realization.CostLeft * _money.Discount(start)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(ref DecisionPoint point, Job job)
    {
        double worth = Worth(job, job.ReadyAt + (job.IsBarred ? 1 : 0));

        // With discounting even a hopeless task can pay: its end is a chance to start another later, and so for less.
        job.Task = worth > 0 || _discounts ? job.Task : Job.None;
        if (job.Task >= 0 || job.Held >= 0)
        {
            ulong future = job.Task < 0 ? 0 : _realizations[job.Task].FutureHash + (job.IsBarred ? 1UL : 0);
            ulong holding = job.Held < 0 ? 0 : _pools.NeedsHashOf(job.Held);
            point.Hash += SeededRandom.Scramble(future + holding + ((ulong)job.ReadyAt << 8));
            point.Unhindered += worth;
            point.Contenders += worth > 0 || job.Held >= 0 ? 1 : 0;
            point.Jobs[point.Count++] = job;
        }
    }

    private ulong KeyOf(in DecisionPoint point)
    {
        bool isSmall = point.Contenders - 1 <= _pools.AlwaysFit;
        return OfflineCache.KeyOf(point.Hash, isSmall ? _localPart : OfflineCache.SharedPart);
    }

    /// <summary>Whether the point's value, or a bound no higher than the floor, can be had without a search.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsKnown(in DecisionPoint point, double floor, out double value)
    {
        value = point.Unhindered;
        if (value <= floor || value == 0 || point.Contenders <= _pools.AlwaysFit)
        {
            return true;
        }

        cache.Prefetch(KeyOf(point));
        if (floor > 0)
        {
            value = QueueBound(point);
            if (value <= floor)
            {
                return true;
            }
        }

        return cache.TryGet(KeyOf(point), out value, out bool exact) && (exact || value <= floor);
    }

    /// <summary>The point's value if that is above the floor, and otherwise a bound no higher than the floor.</summary>
    private double Search(in DecisionPoint point, double floor)
    {
        double value = monitor.AllowsDescent(16) ? StartFrom(0, point.Jobs[..point.Count], point.Time, floor) : 0;
        if (!monitor.Stopped)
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
            if (job.CanStartAt(time) && _pools.Fits(job.Task, _free) && monitor.Allows(8 * jobs.Length))
            {
                double gain = Gain(job.Project, job.Task, time);
                ref readonly TaskRealization started = ref _realizations[job.Task];
                jobs[i] = new Job(job.Project, started.Next, job.Task, time + started.Duration);
                Hold(job.Task, 1);
                double rest = StartFrom(i + 1, jobs, time, double.MaxNative(floor, best) - gain);
                best = double.MaxNative(best, gain + rest);
                Hold(job.Task, -1);
                jobs[i] = job;
            }
        }

        return monitor.Stopped ? 0 : double.MaxNative(best, Wait(jobs, time, double.MaxNative(floor, best)));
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

        var point = new DecisionPoint(stackalloc Job[jobs.Length], next);
        foreach (ref readonly Job job in jobs)
        {
            if (!IsPostponed(job, time))
            {
                Add(ref point, job.ReadyAt > next ? job : new Job(job.Project, job.Task, Job.None, next));
            }
        }

        // Without discounting nothing is gained by postponing a task that fits. So it is barred until other tasks have
        // crowded it out. It is left out if too few remain to do that, or if it could have ended by now.
        for (int i = 0; i < jobs.Length && _freeLabs > 0 && point.Contenders >= _pools.AlwaysFit; i++)
        {
            if (IsPostponed(jobs[i], time) && time + _realizations[jobs[i].Task].Duration > next)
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

    /// <summary>A tighter bound: each free lab starts one ready job, and the rest wait for the next point.</summary>
    private double QueueBound(in DecisionPoint point)
    {
        ReadOnlySpan<Job> jobs = point.Jobs[..point.Count];
        int next = int.MaxValue;
        int labs = _pools.Labs;
        foreach (ref readonly Job job in jobs)
        {
            int news = job.ReadyAt > point.Time ? job.ReadyAt : point.Time + _realizations[job.Task].Duration;
            next = Math.Min(next, news);
            labs -= job.Held >= 0 ? 1 : 0;
        }

        double bound = 0;
        double largestGain = 0;
        foreach (ref readonly Job job in jobs)
        {
            double later = Worth(job, Math.Max(next, job.ReadyAt));
            bound += later;
            if (job.ReadyAt <= point.Time)
            {
                largestGain = double.MaxNative(largestGain, Worth(job, point.Time) - later);
            }
        }

        return bound + (labs * largestGain);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPostponed(in Job job, int time) =>
        _freeLabs > 0 && !_discounts && job.ReadyAt == time && _pools.Fits(job.Task, _free);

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

        /// <summary>In place of a held task: the job was postponed, and may not start at this point.</summary>
        public const int Barred = -2;

        public readonly bool IsBarred => Held == Barred;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly bool CanStartAt(int time) => Task >= 0 && ReadyAt == time && !IsBarred;
    }

    /// <summary>A decision point, summed up as its jobs are added.</summary>
    private ref struct DecisionPoint(Span<Job> room, int time)
    {
        public readonly Span<Job> Jobs = room;
        public readonly int Time = time;
        public ulong Hash = (ulong)(time + 1) * 0x9E3779B97F4A7C15;
        public int Count;

        /// <summary>Jobs that hold capacity or can still pay.</summary>
        public int Contenders;

        /// <summary>The value if no job ever had to wait, which is an upper bound.</summary>
        public double Unhindered;
    }
}
