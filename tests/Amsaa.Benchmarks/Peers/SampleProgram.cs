using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Model;
using Google.OrTools.Sat;

namespace Amsaa.Benchmarks.Peers;

/// <summary>
/// A sample as one time-indexed integer program, after the paper's section 8. Each scenario has its own schedule, and
/// two schedules must agree for as long as nothing has told their scenarios apart. It is for a portfolio at its start.
/// </summary>
internal sealed class SampleProgram
{
    private readonly CpModel _model = new();
    private readonly LinearExprBuilder _profit = LinearExpr.NewBuilder();
    private readonly Problem _problem;
    private readonly Scenario[] _sample;
    private readonly int _horizon;

    // By scenario, task and tick: the task has started by then. A task after a failure has none.
    private readonly BoolVar[]?[][] _started;

    public SampleProgram(Problem problem, Scenario[] sample)
    {
        _problem = problem;
        _sample = sample;
        _horizon = problem.LastUsefulTick;
        _started = [.. sample.Select(_ => new BoolVar[]?[problem.TaskCount])];
        for (int scenario = 0; scenario < sample.Length; scenario++)
        {
            AddChains(scenario);
            AddTicks(scenario);
            for (int other = 0; other < scenario; other++)
            {
                AddNonAnticipativity(scenario, other);
            }
        }

        _model.Maximize(_profit);
    }

    public int Variables => _model.Model.Variables.Count;

    public int Constraints => _model.Model.Constraints.Count;

    public Answer Solve(TimeSpan timeCap, long memoryCapBytes)
    {
        string settings = $"max_time_in_seconds:{timeCap.TotalSeconds} num_workers:8";
        using var solver = new CpSolver { StringParameters = settings };

        // CP-SAT's own memory limit covers only part of what it holds.
        using var watchdog = new Timer(_ => StopIfOver(solver, memoryCapBytes), null, 0, 100);
        CpSolverStatus status = solver.Solve(_model);
        double unit = DeterministicSchedule.Cents * _sample.Length;
        double best = status is CpSolverStatus.Optimal or CpSolverStatus.Feasible ? solver.ObjectiveValue / unit : 0;
        double bound = status == CpSolverStatus.Unknown ? double.PositiveInfinity : solver.BestObjectiveBound / unit;
        return new Answer(status == CpSolverStatus.Optimal, best, bound, solver.WallTime());
    }

    private static void StopIfOver(CpSolver solver, long capBytes)
    {
        if (Environment.WorkingSet > capBytes)
        {
            solver.StopSearch();
        }
    }

    private LinearExpr StartedBy(int scenario, int task, int time) =>
        time < 0 ? LinearExpr.Constant(0) : _started[scenario][task]![time];

    private LinearExpr StartsAt(int scenario, int task, int time) =>
        StartedBy(scenario, task, time) - StartedBy(scenario, task, time - 1);

    private LinearExpr EndsAt(int scenario, int task, int time) =>
        StartsAt(scenario, task, time - Drawn(scenario, task).Duration);

    private LinearExpr EndedBy(int scenario, int task, int time) =>
        StartedBy(scenario, task, time - Drawn(scenario, task).Duration);

    private LinearExpr RunsAt(int scenario, int task, int time) =>
        StartedBy(scenario, task, time) - EndedBy(scenario, task, time);

    private TaskRealization Drawn(int scenario, int task) => _sample[scenario].Realizations[task];

    /// <summary>The tasks that the scenario lets a project reach.</summary>
    private IEnumerable<int> TasksOf(int scenario, int project)
    {
        for (int task = _problem.FirstTaskOf(project); task >= 0; task = Drawn(scenario, task).Next)
        {
            yield return task;
        }
    }

    private void AddChains(int scenario)
    {
        for (int project = 0; project < _problem.Chains.Length; project++)
        {
            foreach (int task in TasksOf(scenario, project))
            {
                AddTask(scenario, project, task);
            }
        }
    }

    private void AddTask(int scenario, int project, int task)
    {
        TaskRealization drawn = Drawn(scenario, task);
        bool isLast = drawn.Next == ChainStep.Finished;
        _started[scenario][task] = [.. Enumerable.Range(0, _horizon).Select(_ => _model.NewBoolVar(""))];
        for (int time = 0; time < _horizon; time++)
        {
            LinearExpr allowed = task > _problem.FirstTaskOf(project)
                ? EndedBy(scenario, task - 1, time)
                : LinearExpr.Constant(time >= _problem.Chains[project].Release ? 1 : 0);
            _model.Add(StartsAt(scenario, task, time) >= 0);
            _model.Add(StartedBy(scenario, task, time) <= allowed);
            double revenue = isLast ? _problem.Money.Revenue(project, time + drawn.Duration) : 0;
            double cost = drawn.Cost * _problem.Money.Discount(time);
            _profit.AddTerm(StartsAt(scenario, task, time), DeterministicSchedule.InCents(revenue - cost));
        }
    }

    /// <summary>Capacity, and the rule that a task starts only at a decision point.</summary>
    private void AddTicks(int scenario)
    {
        IEnumerable<int> projects = Enumerable.Range(0, _problem.Chains.Length);
        int[] tasks = [.. projects.SelectMany(project => TasksOf(scenario, project))];
        ILookup<int, (int Task, PoolDemand Need)> usesByPool = tasks
            .SelectMany(task => _problem.Pools.NeedsOf(task).ToArray(), (task, need) => (Task: task, Need: need))
            .ToLookup(use => use.Need.Pool);
        for (int time = 0; time < _horizon; time++)
        {
            foreach (IGrouping<int, (int Task, PoolDemand Need)> pool in usesByPool)
            {
                LinearExpr used = LinearExpr.Sum(
                    pool.Select(use => use.Need.Amount * RunsAt(scenario, use.Task, time)));
                _model.Add(used <= _problem.Pools.Capacity[pool.Key]);
            }

            if (time > 0 && _problem.NextRelease(time - 1) != time)
            {
                LinearExpr ends = LinearExpr.Sum(tasks.Select(task => EndsAt(scenario, task, time)));
                Array.ForEach(tasks, task => _model.Add(StartsAt(scenario, task, time) <= ends));
            }
        }
    }

    /// <summary>
    /// A project tells two scenarios apart once its first task that differs has run for the shorter of its two
    /// durations.
    /// </summary>
    private void AddNonAnticipativity(int scenario, int other)
    {
        List<int> common = [];
        List<int> firstToDiffer = [];
        for (int project = 0; project < _problem.Chains.Length; project++)
        {
            int[] alike = [.. TasksOf(scenario, project).TakeWhile(EndsAlike)];
            common.AddRange(alike);
            firstToDiffer.AddRange(TasksOf(scenario, project).Skip(alike.Length).Take(1));
        }

        for (int time = 0; time < _horizon; time++)
        {
            BoolVar toldApart = _model.NewBoolVar("");
            LinearExpr[] seen = [.. firstToDiffer.Select(task => StartedBy(scenario, task, time - Shorter(task)))];
            _model.Add(toldApart <= LinearExpr.Sum(seen));
            foreach (int task in common.Concat(firstToDiffer))
            {
                _model.Add(StartedBy(scenario, task, time) == StartedBy(other, task, time))
                    .OnlyEnforceIf(toldApart.Not());
            }
        }

        bool EndsAlike(int task) => Drawn(scenario, task).EndingHash == Drawn(other, task).EndingHash;

        int Shorter(int task) => Math.Min(Drawn(scenario, task).Duration, Drawn(other, task).Duration);
    }

    internal sealed record Answer(bool IsOptimal, double Best, double Bound, double Seconds);
}
