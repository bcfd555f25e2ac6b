using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Policies;

/// <summary>Plays a policy through one sampled future. It holds scratch memory, so each thread needs its own.</summary>
internal sealed class Rollout(Policy policy)
{
    private const int PicksBeforeSorting = 8;

    private readonly Problem _problem = policy.Problem;
    private readonly int[] _free = new int[policy.Problem.Pools.Count];
    private readonly int[] _endingOfTask = new int[policy.Problem.TaskCount];
    private readonly int[] _stepOf = new int[policy.Problem.Chains.Length];
    private readonly int[] _lastNewsAt = new int[policy.Problem.Chains.Length];
    private readonly double[] _ranks = new double[policy.Problem.Chains.Length];
    private readonly int[] _ranked = new int[policy.Problem.Chains.Length];
    private readonly List<int> _ready = [];
    private readonly List<int> _chosen = [];

    // Projects that are running or not yet released, by the time at which that changes.
    private readonly PriorityQueue<(int Project, bool Runs), int> _pending = new();
    private int _running;

    /// <summary>A task that goes ahead of all others, whatever the policy thinks of it.</summary>
    public int PinnedTask { get; init; } = -1;

    /// <summary>Called for each task that a play starts, with the times of its start and its end.</summary>
    public Action<ChainStep, int, int>? OnTaskStarted { get; init; }

    /// <summary>Of the future last played.</summary>
    public double Luck { get; private set; }

    /// <summary>How many ticks of the future last played brought news.</summary>
    public int NewsTimes { get; private set; }

    /// <summary>Where the last play left a project, and since when. One left at a step was dropped.</summary>
    public (int Step, int Time) LastStepOf(int project) => (_stepOf[project], _lastNewsAt[project]);

    /// <summary>The projects that the policy starts now.</summary>
    /// <param name="forced">A project that must start. It must fit.</param>
    /// <param name="barred">A project that may not start.</param>
    public ImmutableArray<int> FirstChoice(int? forced = null, int? barred = null)
    {
        Reset();
        _running = _problem.Chains.Count(chain => chain.IsRunning);
        _problem.FreeNow().CopyTo(_free, 0);
        _ready.RemoveAll(project => project == forced || project == barred);
        if (forced is { } first)
        {
            _problem.Pools.Take(_problem.FirstTaskOf(first), _free);
        }

        Choose(0);
        return [.. (forced is { } also ? _chosen.Append(also) : _chosen).Order()];
    }

    public void Draw(ulong seed, int scenario) => Scenarios.Draw(_problem, seed, scenario, _endingOfTask);

    public void DrawByProject(ulong seed, int scenario) =>
        Scenarios.DrawByProject(_problem, seed, scenario, _endingOfTask);

    /// <summary>Profit less luck in the drawn future, if these start now and the policy does the rest.</summary>
    public double Play(ImmutableArray<int> starts, BudgetMonitor monitor)
    {
        Reset();
        double value = 0;
        for (int project = 0; project < _stepOf.Length; project++)
        {
            if (_problem.Chains[project].IsRunning || starts.BinarySearch(project) >= 0)
            {
                _problem.Pools.Take(_problem.FirstTaskOf(project), _free);
                value += Begin(project, 0);
            }
        }

        while (_pending.TryPeek(out _, out int time) && monitor.Allows(16 + _ready.Count))
        {
            while (_pending.TryPeek(out (int Project, bool Runs) next, out int due) && due == time)
            {
                _pending.Dequeue();
                value += Arrive(next.Project, next.Runs, time);
            }

            NewsTimes++;
            Choose(time);
            foreach (int project in _chosen)
            {
                value += Begin(project, time);
            }
        }

        return value;
    }

    private void Reset()
    {
        _problem.Pools.Capacity.CopyTo(_free);
        _pending.Clear();
        _ready.Clear();
        _running = 0;
        Luck = 0;
        NewsTimes = 0;
        for (int project = 0; project < _stepOf.Length; project++)
        {
            Chain chain = _problem.Chains[project];
            _stepOf[project] = chain.FirstStep;
            if (chain.Release > 0)
            {
                _pending.Enqueue((project, false), chain.Release);
            }
            else if (!chain.IsRunning)
            {
                _ready.Add(project);
            }
        }
    }

    /// <summary>Takes capacity for the most urgent tasks that fit, and lists their projects.</summary>
    private void Choose(int time)
    {
        int count = 0;
        foreach (int project in _ready)
        {
            int step = _stepOf[project];
            int task = _problem.Steps[step].Task;
            if (!_problem.Pools.Fits(task, _free))
            {
                continue;
            }

            double urgency = task == PinnedTask ? double.MaxValue : policy.Urgency(step, time, _running > 0);
            if (urgency > Policy.Never)
            {
                (_ranks[count], _ranked[count]) = (urgency, project);
                count++;
            }
        }

        _chosen.Clear();

        // A few picks are cheapest one at a time. Filling hundreds of labs that way would take their square.
        while (count > 0 && _chosen.Count < PicksBeforeSorting)
        {
            int best = 0;
            for (int i = 1; i < count; i++)
            {
                best = _ranks[i] > _ranks[best] ? i : best;
            }

            int taken = _ranked[best];
            int kept = 0;
            _chosen.Add(taken);
            _problem.Pools.Take(_problem.Steps[_stepOf[taken]].Task, _free);
            for (int i = 0; i < count; i++)
            {
                if (i != best && _problem.Pools.Fits(_problem.Steps[_stepOf[_ranked[i]]].Task, _free))
                {
                    (_ranks[kept], _ranked[kept]) = (_ranks[i], _ranked[i]);
                    kept++;
                }
            }

            count = kept;
        }

        _ranks.AsSpan(0, count).Sort(_ranked.AsSpan(0, count));
        for (int i = count - 1; i >= 0; i--)
        {
            int task = _problem.Steps[_stepOf[_ranked[i]]].Task;
            if (_problem.Pools.Fits(task, _free))
            {
                _chosen.Add(_ranked[i]);
                _problem.Pools.Take(task, _free);
            }
        }
    }

    private double Begin(int project, int time)
    {
        int step = _stepOf[project];
        int drawn = _endingOfTask[_problem.Steps[step].Task];
        StepOutcome ending = _problem.Endings[drawn];
        _ready.Remove(project);
        _pending.Enqueue((project, true), time + ending.Duration);
        _running++;
        OnTaskStarted?.Invoke(_problem.Steps[step], time, time + ending.Duration);
        double luck = policy.Luck(step, drawn, time);
        Luck += luck;
        return (-ending.Cost * _problem.Money.Discount(time)) - luck;
    }

    private double Arrive(int project, bool ran, int time)
    {
        _lastNewsAt[project] = time;
        if (ran)
        {
            int task = _problem.Steps[_stepOf[project]].Task;
            _problem.Pools.GiveBack(task, _free);
            _stepOf[project] = _problem.Endings[_endingOfTask[task]].Next;
            _running--;
        }

        if (_stepOf[project] >= 0)
        {
            _ready.Add(project);
        }

        return _stepOf[project] == ChainStep.Finished ? _problem.Money.Revenue(project, time) : 0;
    }
}
