using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Model;
using Google.OrTools.Sat;

namespace Amsaa.Benchmarks.Peers;

/// <summary>A CP-SAT model of projects with known durations, each of which is run to its end or not at all.</summary>
internal sealed class DeterministicSchedule(Problem problem)
{
    /// <summary>CP-SAT counts in whole numbers: this many to one unit of money.</summary>
    public const double Cents = 10_000;

    private const string SolverSettings =
        "num_workers:1 cp_model_presolve:false cp_model_probing_level:0 linearization_level:0 symmetry_level:0";

    private readonly CpModel _model = new();
    private readonly LinearExprBuilder _profit = LinearExpr.NewBuilder();
    private readonly Dictionary<int, CumulativeConstraint> _pools = [];
    private readonly List<(int Project, BoolVar IsRun, IntVar Start)> _firstTasks = [];

    public static long InCents(double money) => (long)Math.Round(money * Cents);

    /// <summary>The offline optimum of a portfolio at its start, without discounting.</summary>
    public static Solution Offline(Problem problem, Scenario scenario)
    {
        var schedule = new DeterministicSchedule(problem);
        for (int project = 0; project < problem.Chains.Length; project++)
        {
            List<Job> jobs = [];
            int task = problem.FirstTaskOf(project);
            while (task >= 0 && scenario.Realizations[task].TicksLeft > 0)
            {
                TaskRealization drawn = scenario.Realizations[task];
                jobs.Add(new Job(task, drawn.Duration, drawn.Cost));
                task = drawn.Next;
            }

            schedule.AddProject(project, problem.Chains[project].Release, jobs, chance: 1, impatience: 0);
        }

        return schedule.Solve(TimeSpan.FromMinutes(1))!;
    }

    public void AddRunning(int task, int ticksLeft) =>
        Hold(task, _model.NewFixedSizeIntervalVar(LinearExpr.Constant(0), ticksLeft, ""));

    /// <param name="chance">Weighs the revenue.</param>
    /// <param name="impatience">In cents a tick, to prefer the earlier of two starts that earn the same.</param>
    public void AddProject(int project, int release, List<Job> jobs, double chance, int impatience)
    {
        int work = jobs.Sum(job => job.Duration);
        int latest = Math.Min(problem.LastTick, problem.Money.WorthlessFrom(project));
        if (jobs.Count == 0 || release + work > latest)
        {
            return;
        }

        BoolVar isRun = _model.NewBoolVar("");
        LinearExpr ready = LinearExpr.Constant(release);
        foreach (Job job in jobs)
        {
            IntVar start = _model.NewIntVar(release, latest - work, "");
            _model.Add(start >= ready);
            Hold(job.Task, _model.NewOptionalFixedSizeIntervalVar(start, job.Duration, isRun, ""));
            ready = start + job.Duration;
            release += job.Duration;
            work -= job.Duration;
            double revenueShare = work == 0 ? chance : 0;
            double Revenue(int time) => revenueShare * problem.Money.Revenue(project, time + job.Duration);
            Earn(isRun, start, latest, time => Revenue(time) - (job.Cost * problem.Money.Discount(time)));
            _profit.AddTerm(start, -impatience);
            if (job == jobs[0])
            {
                _firstTasks.Add((project, isRun, start));
            }
        }
    }

    /// <summary>On one thread. Null if there is no schedule in time.</summary>
    public Solution? Solve(TimeSpan time)
    {
        _model.Maximize(_profit);
        double seconds = Math.Max(0, time.TotalSeconds);
        using var solver = new CpSolver { StringParameters = $"max_time_in_seconds:{seconds:F4} {SolverSettings}" };
        if (solver.Solve(_model) is not (CpSolverStatus.Optimal or CpSolverStatus.Feasible))
        {
            return null;
        }

        IEnumerable<(int, long)> firstStarts = _firstTasks
            .Where(first => solver.BooleanValue(first.IsRun))
            .Select(first => (first.Project, solver.Value(first.Start)));
        return new Solution(solver.ObjectiveValue / Cents, solver.WallTime(), [.. firstStarts]);
    }

    private void Earn(BoolVar isRun, IntVar start, int latest, Func<int, double> amountAt)
    {
        long[] amounts = [.. Enumerable.Range(0, latest + 1).Select(time => InCents(amountAt(time)))];
        if (amounts.All(amount => amount == amounts[0]))
        {
            _profit.AddTerm(isRun, amounts[0]);
            return;
        }

        IntVar ifRun = _model.NewIntVar(amounts.Min(), amounts.Max(), "");
        IntVar earned = _model.NewIntVar(Math.Min(0, amounts.Min()), Math.Max(0, amounts.Max()), "");
        _model.AddElement(start, amounts, ifRun);
        _model.Add(earned == ifRun).OnlyEnforceIf(isRun);
        _model.Add(earned == 0).OnlyEnforceIf(isRun.Not());
        _profit.Add(earned);
    }

    private void Hold(int task, IntervalVar interval)
    {
        foreach (PoolDemand need in problem.Pools.NeedsOf(task))
        {
            if (!_pools.TryGetValue(need.Pool, out CumulativeConstraint? pool))
            {
                pool = _model.AddCumulative(problem.Pools.Capacity[need.Pool]);
                _pools[need.Pool] = pool;
            }

            pool.AddDemand(interval, need.Amount);
        }
    }

    internal sealed record Job(int Task, int Duration, double Cost);

    /// <param name="Seconds">The solver's own time, without building the model.</param>
    /// <param name="FirstStarts">When each project that is run starts its first job.</param>
    internal sealed record Solution(double Value, double Seconds, (int Project, long Time)[] FirstStarts);
}
