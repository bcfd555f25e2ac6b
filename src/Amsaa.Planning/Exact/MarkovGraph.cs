using System.Runtime.CompilerServices;
using Amsaa.Planning.Model;
using Amsaa.Search.Engine.Learning;

namespace Amsaa.Planning.Exact;

/// <summary>
/// The true problem as a graph for the search. Under the true odds only a project's last outcome matters, so a state is
/// just its key. It is bounded by prices, and is final once the projects left can no longer get in each other's way.
/// </summary>
internal sealed unsafe class MarkovGraph(MarkovModel model, Ldfs search) : ISearchGraph
{
    /// <summary>Many tasks that end together can branch beyond any memory. Such a problem is not proved.</summary>
    private const int MostEdgesHeld = 1 << 19;

    private readonly Problem _problem = model.Problem;
    private readonly CodeField[] _fields = model.Codes.Fields;
    private readonly DecodedPhase[] _phases = model.DecodedPhases;
    private readonly CodeMove[] _moves = model.Moves;
    private readonly PhaseValues _values = model.Values;
    private readonly ulong _timeMask = model.Codes.TimeMask;
    private readonly int _lastTick = model.Problem.LastUsefulTick;
    private readonly int _alwaysFit = model.Problem.Pools.AlwaysFit;
    private readonly int[] _free = new int[model.Problem.Pools.Count];
    private readonly int[] _running = new int[model.Problem.Chains.Length];
    private readonly int[] _due = new int[model.Problem.Chains.Length];

    /// <summary>Always 0: a state is just its key, so this graph needs no scratch memory.</summary>
    public int ScratchUsed { get; set; }

    public double Patience => 0.01;

    /// <summary>The edge for these decisions from the root, numbered as <see cref="BestChoices"/> has them.</summary>
    public Edge After(ReadOnlySpan<int> decisions)
    {
        ulong key = model.Root;
        double reward = 0;
        for (int project = 0; project < _fields.Length; project++)
        {
            if (_problem.Chains[project].IsRunning || decisions.Contains(project))
            {
                reward += _problem.RewardOf(PhaseOf(key, project).Step, 0);
                key = Started(key, project);
            }
        }

        Edge edge = decisions.Contains(BestChoices.Wait(_problem)) ? Waiting(key, ListRunning(key)) : Reaching(key);
        edge.Reward = reward;
        return edge;
    }

    public NodeKind Expand(ulong key, int handle, EdgeBuffer edges)
    {
        int first = edges.Count;
        int running = ListRunning(key);
        bool canStart = (key & StateCodes.Waiting) == 0 && PushStarts(key, running, edges);
        if (canStart)
        {
            edges.Push(Waiting(key, running));
        }
        else
        {
            PushNews(key & ~StateCodes.Waiting, running, edges);
        }

        ValueTable table = search.Table;
        foreach (ref Edge edge in edges.From(first))
        {
            if (!edge.Exact && table.TryGet(edge.Key, out double known, out bool exact, out _))
            {
                (edge.Bound, edge.Exact) = (known, exact);
            }
        }

        return canStart ? NodeKind.Choice : NodeKind.Chance;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly DecodedPhase PhaseOf(ulong key, int project) =>
        ref _phases[_fields[project].First + _fields[project].CodeIn(key)];

    private int TimeOf(ulong key) => (int)(key & _timeMask);

    private ulong Started(ulong key, int project) =>
        _fields[project].With(key, _moves[PhaseOf(key, project).FirstMove].Code);

    private int ListRunning(ulong key)
    {
        int count = 0;
        for (int project = 0; project < _fields.Length; project++)
        {
            _running[count] = project;
            count += PhaseOf(key, project).TicksLeft > 0 ? 1 : 0;
        }

        return count;
    }

    private bool PushStarts(ulong key, int running, EdgeBuffer edges)
    {
        if (running == _problem.Pools.Labs)
        {
            return false;
        }

        Pools pools = _problem.Pools;
        pools.Capacity.CopyTo(_free);
        foreach (int project in _running.AsSpan(0, running))
        {
            pools.Take(PhaseOf(key, project).Task, _free);
        }

        int first = edges.Count;
        int time = TimeOf(key);
        for (int project = 0; project < _fields.Length; project++)
        {
            ref readonly DecodedPhase phase = ref PhaseOf(key, project);
            if (phase.IsReady && _problem.Chains[project].Release <= time && pools.Fits(phase.Task, _free))
            {
                edges.Push(Reaching(Started(key, project)) with { Reward = _values.Reward(phase.Step, time) });
            }
        }

        return edges.Count > first;
    }

    /// <summary>How long it is at least until the next news.</summary>
    private int QuietTicks(ulong key, int running)
    {
        int time = TimeOf(key);
        int ticks = _problem.NextRelease(time) - time;
        foreach (int project in _running.AsSpan(0, running))
        {
            ticks = Math.Min(ticks, PhaseOf(key, project).TicksLeft);
        }

        return ticks;
    }

    /// <summary>Pushes the states at the next decision point, except those in which nothing can be earned.</summary>
    private void PushNews(ulong key, int running, EdgeBuffer edges)
    {
        int release = _problem.NextRelease(TimeOf(key));
        for (double chance = 1; chance > 0;)
        {
            int ticks = QuietTicks(key, running);
            int due = 0;
            if (ticks >= _lastTick - TimeOf(key))
            {
                return;
            }

            key += (ulong)ticks;
            foreach (int project in _running.AsSpan(0, running))
            {
                if (PhaseOf(key, project).TicksLeft == ticks)
                {
                    _due[due++] = project;
                }
                else
                {
                    key -= (ulong)ticks << _fields[project].Shift;
                }
            }

            (key, chance) = PushEndings(key, chance, due, TimeOf(key) == release, edges);
        }
    }

    /// <summary>Tries each move of the projects that are due. Returns the one case in which no task ends.</summary>
    private (ulong Key, double Chance) PushEndings(ulong key, double chance, int due, bool isNews, EdgeBuffer edges)
    {
        if (due == 0)
        {
            if (isNews)
            {
                edges.Push(Reaching(key) with { Probability = chance });
                return default;
            }

            return (key, chance);
        }

        if (edges.Count > MostEdgesHeld)
        {
            search.Monitor.Stop();
        }

        int project = _due[due - 1];
        ref readonly DecodedPhase phase = ref PhaseOf(key, project);
        (ulong, double) quiet = default;
        foreach (CodeMove move in _moves.AsSpan(phase.FirstMove, phase.MoveCount))
        {
            if (due == 1 || search.Monitor.Allows(16))
            {
                ulong moved = _fields[project].With(key, move.Code);
                quiet = PushEndings(moved, chance * move.Chance, due - 1, isNews || move.EndsTask, edges);
            }
        }

        return quiet;
    }

    private Edge Waiting(ulong key, int running)
    {
        int ticks = QuietTicks(key, running);
        return ticks >= _lastTick - TimeOf(key)
            ? new Edge { Exact = true }
            : new Edge { Key = key | StateCodes.Waiting, Bound = PricedBound(key, TimeOf(key) + ticks) };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Edge Reaching(ulong key)
    {
        int time = TimeOf(key);
        int contenders = 0;
        int paying = 0;
        for (int project = 0; project < _fields.Length; project++)
        {
            ref readonly DecodedPhase phase = ref PhaseOf(key, project);
            int pays = time < phase.PaysBefore ? 1 : 0;
            paying |= pays;
            contenders += pays | (phase.TicksLeft > 0 ? 1 : 0);
        }

        if (paying == 0 || contenders <= _alwaysFit)
        {
            return new Edge { Bound = UnhinderedValue(key), Exact = true };
        }

        search.Table.Prefetch(key);
        return new Edge { Key = key, Bound = PricedBound(key, time) };
    }

    private double UnhinderedValue(ulong key)
    {
        int time = TimeOf(key);
        double value = 0;
        for (int project = 0; project < _fields.Length; project++)
        {
            ref readonly DecodedPhase phase = ref PhaseOf(key, project);
            value += _values.Unpriced[phase.Row + Math.Min(_lastTick, time + phase.TicksLeft)];
        }

        return value;
    }

    /// <param name="from">Nothing starts before this time, which is no later than the end of any stretch.</param>
    private double PricedBound(ulong key, int from)
    {
        int time = TimeOf(key);
        CurveVector* priced = _values.Priced;
        CurveVector sum = priced[_values.RefundRow + from];
        for (int project = 0; project < _fields.Length; project++)
        {
            ref readonly DecodedPhase phase = ref PhaseOf(key, project);
            int tick = Math.Min(_lastTick, Math.Max(from, time + phase.TicksLeft));
            sum += priced[phase.Row + tick] - priced[phase.RentRow + from];
        }

        return sum.Lowest();
    }
}
