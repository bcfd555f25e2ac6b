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
        (_problem, _sample, _horizon) = (problem, sample, problem.LastUsefulTick);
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
        using var solver = new CpSolver { StringParameters = $"max_time_in_seconds:{timeCap.TotalSeconds} num_workers:8" };

        // CP-SAT's own memory limit covers only part of what it holds.
        using var watchdog = new Timer(_ => StopIfOver(solver, memoryCapBytes), null, 0, 100);
        CpSolverStatus status = solver.Solve(_model);
        double unit = DeterministicSchedule.Cents * _sample.Length;
        double best = status is CpSolverStatus.Optimal or CpSolverStatus.Feasible ? solver.ObjectiveValue / unit : 0;
        return new Answer(status == CpSolverStatus.Optimal, best, status == CpSolverStatus.Unknown ? double.PositiveInfinity : solver.BestObjectiveBound / unit, solver.WallTime());
    }

    private static void StopIfOver(CpSolver solver, long capBytes)
    {
        if (Environment.WorkingSet > capBytes)
        {
            solver.StopSearch();
        }
    }

    private LinearExpr StartedBy(int scenario, int task, int time) => time < 0 ? LinearExpr.Constant(0) : _started[scenario][task]![time];

    private LinearExpr StartsAt(int scenario, int task, int time) => StartedBy(scenario, task, time) - StartedBy(scenario, task, time - 1);

    /// <summary>The tasks that the scenario lets a project reach.</summary>
    private IEnumerable<int> TasksOf(int scenario, int project)
    {
        for (int task = _problem.FirstTaskOf(project); task >= 0; task = _sample[scenario].Fates[task].Next)
        {
            yield return task;
        }
    }

    private void AddChains(int scenario)
    {
        TaskRealization[] fates = _sample[scenario].Fates;
        for (int project = 0; project < _problem.Chains.Length; project++)
        {
            foreach (int task in TasksOf(scenario, project))
            {
                _started[scenario][task] = [.. Enumerable.Range(0, _horizon).Select(_ => _model.NewBoolVar(""))];
                for (int time = 0; time < _horizon; time++)
                {
                    LinearExpr allowed = task > _problem.FirstTaskOf(project) ? StartedBy(scenario, task - 1, time - fates[task - 1].Duration)
                        : LinearExpr.Constant(time >= _problem.Chains[project].Release ? 1 : 0);
                    _model.Add(StartsAt(scenario, task, time) >= 0);
                    _model.Add(StartedBy(scenario, task, time) <= allowed);
                    double revenue = fates[task].Next == ChainStep.Finished ? _problem.Money.Revenue(project, time + fates[task].Duration) : 0;
                    _profit.AddTerm(StartsAt(scenario, task, time), DeterministicSchedule.InCents(revenue - (fates[task].Cost * _problem.Money.Discount(time))));
                }
            }
        }
    }

    /// <summary>Capacity, and the rule that a task starts only at a decision point.</summary>
    private void AddTicks(int scenario)
    {
        TaskRealization[] fates = _sample[scenario].Fates;
        int[] tasks = [.. Enumerable.Range(0, _problem.Chains.Length).SelectMany(project => TasksOf(scenario, project))];
        for (int time = 0; time < _horizon; time++)
        {
            foreach (var pool in tasks.SelectMany(task => _problem.Pools.NeedsOf(task).ToArray(), (task, need) => (task, need)).GroupBy(use => use.need.Pool))
            {
                _model.Add(LinearExpr.Sum(pool.Select(use => use.need.Amount * (StartedBy(scenario, use.task, time) - StartedBy(scenario, use.task, time - fates[use.task].Duration))))
                    <= _problem.Pools.Capacity[pool.Key]);
            }

            if (time > 0 && _problem.NextRelease(time - 1) != time)
            {
                LinearExpr ends = LinearExpr.Sum(tasks.Select(task => StartsAt(scenario, task, time - fates[task].Duration)));
                Array.ForEach(tasks, task => _model.Add(StartsAt(scenario, task, time) <= ends));
            }
        }
    }

    /// <summary>A project tells two scenarios apart once its first task that differs has run for the shorter of its two durations.</summary>
    private void AddNonAnticipativity(int scenario, int other)
    {
        (TaskRealization[] ours, TaskRealization[] theirs) = (_sample[scenario].Fates, _sample[other].Fates);
        List<int> common = [], telling = [];
        for (int project = 0; project < _problem.Chains.Length; project++)
        {
            int[] alike = [.. TasksOf(scenario, project).TakeWhile(task => ours[task].EndingHash == theirs[task].EndingHash)];
            common.AddRange(alike);
            telling.AddRange(TasksOf(scenario, project).Skip(alike.Length).Take(1));
        }

        for (int time = 0; time < _horizon; time++)
        {
            BoolVar toldApart = _model.NewBoolVar("");
            _model.Add(toldApart <= LinearExpr.Sum(telling.Select(task => StartedBy(scenario, task, time - Math.Min(ours[task].Duration, theirs[task].Duration)))));
            foreach (int task in common.Concat(telling))
            {
                _model.Add(StartedBy(scenario, task, time) == StartedBy(other, task, time)).OnlyEnforceIf(toldApart.Not());
            }
        }
    }

    internal sealed record Answer(bool IsOptimal, double Best, double Bound, double Seconds);
}
