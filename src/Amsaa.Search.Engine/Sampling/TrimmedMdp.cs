using System.Runtime.InteropServices;
using Amsaa.Search.Engine.Learning;

namespace Amsaa.Search.Engine.Sampling;

/// <summary>
/// The MDP that a sample induces (the paper's definitions 1 and 2), bounded by the expected offline value. A node is a
/// state with the scenarios that are compatible with it, and is final once only one is left.
/// </summary>
internal sealed class TrimmedMdp<TScenario>(IMdp<TScenario> problem, Sample<TScenario> sample, int[] root, Ldfs search)
    : ISearchGraph
{
    // A node in the arena is these three numbers, then its state. Its scenarios are elsewhere in it, in rising order.
    private const int DecisionAt = 0;
    private const int ScenariosAt = 1;
    private const int CountAt = 2;
    private const int StateAt = 3;
    private const int Undecided = -1;

    private readonly List<int> _decisions = [];
    private readonly ObservationGroups _groups = new();
    private readonly int[] _scratch = new int[root.Length];
    private int[] _arena = new int[1024];

    public int ScratchUsed { get; set; }

    /// <summary>High, since hindsight overrates all choices alike: one that falls behind is seldom worse.</summary>
    public double Patience => 0.1;

    /// <summary>The edge for a run of decisions from the root. All but the last must reveal nothing.</summary>
    public Edge After(ReadOnlySpan<int> decisions)
    {
        ScratchUsed = 0;
        int count = sample.Scenarios.Count;
        int scenarios = Take(count);
        for (int i = 0; i < count; i++)
        {
            _arena[scenarios + i] = i;
        }

        int node = NewNode(root, Undecided, scenarios, count);
        if (decisions.IsEmpty)
        {
            return EdgeTo(node, 0);
        }

        double reward = 0;
        foreach (int decision in decisions[..^1])
        {
            reward += problem.Advance(State(node), decision, sample.Scenarios[0]);
        }

        Edge edge = Decide(node, decisions[^1]);
        edge.Reward += reward;
        return edge;
    }

    public NodeKind Expand(ulong key, int handle, EdgeBuffer edges)
    {
        int decided = _arena[handle + DecisionAt];
        if (decided == Undecided)
        {
            _decisions.Clear();
            problem.ListDecisions(State(handle), _decisions);
            if (_decisions.Count != 1)
            {
                foreach (int decision in _decisions)
                {
                    edges.Push(Decide(handle, decision));
                }

                return _decisions.Count == 0 ? NodeKind.Chance : NodeKind.Choice;
            }

            decided = _decisions[0];
        }

        Branch(handle, decided, edges);
        return NodeKind.Chance;
    }

    private Edge Decide(int node, int decision)
    {
        int scenarios = _arena[node + ScenariosAt];
        int count = _arena[node + CountAt];
        if (Reveals(node, decision))
        {
            // The decision is only noted here. Branch applies it to each group of scenarios.
            return EdgeTo(NewNode(State(node), decision, scenarios, count), 0);
        }

        int next = NewNode(State(node), Undecided, scenarios, count);
        double reward = problem.Advance(State(next), decision, sample.Scenarios[Scenarios(node)[0]]);
        return EdgeTo(next, reward);
    }

    private bool Reveals(int node, int decision)
    {
        ReadOnlySpan<int> scenarios = Scenarios(node);
        ReadOnlySpan<int> state = State(node);
        ulong first = problem.Observe(state, decision, sample.Scenarios[scenarios[0]]);
        foreach (int scenario in scenarios[1..])
        {
            if (problem.Observe(state, decision, sample.Scenarios[scenario]) != first)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Splits the node's scenarios by what the decision reveals.</summary>
    private void Branch(int node, int decision, EdgeBuffer edges)
    {
        int count = _arena[node + CountAt];
        int sorted = Take(count);
        ReadOnlySpan<int> scenarios = Scenarios(node);
        ReadOnlySpan<int> state = State(node);
        _groups.Reset(count);
        foreach (int scenario in scenarios)
        {
            _groups.Add(problem.Observe(state, decision, sample.Scenarios[scenario]));
        }

        double weight = WeightOf(scenarios);
        int first = edges.Count;
        foreach (int size in _groups.Sort(scenarios, _arena.AsSpan(sorted, count)))
        {
            int next = NewNode(State(node), Undecided, sorted, size);
            double reward = problem.Advance(State(next), decision, sample.Scenarios[_arena[sorted]]);
            edges.Push(Unbounded(next, reward) with { Probability = WeightOf(Scenarios(next)) / weight });
            sorted += size;
        }

        foreach (ref Edge edge in edges.From(first))
        {
            Bound(ref edge);
        }
    }

    private Edge EdgeTo(int node, double reward)
    {
        Edge edge = Unbounded(node, reward);
        Bound(ref edge);
        return edge;
    }

    private Edge Unbounded(int node, double reward)
    {
        ulong key = 0;
        if (_arena[node + CountAt] > 1)
        {
            key = KeyOf(State(node), _arena[node + DecisionAt]);
            search.Table.Prefetch(key);
        }

        return new Edge { Key = key, Handle = node, Reward = reward };
    }

    /// <summary>
    /// Theorem 2: what was learnt of a node under an earlier sample, mixed with the offline values of the scenarios
    /// that have come since, is an upper bound under the present one.
    /// </summary>
    private void Bound(ref Edge edge)
    {
        ReadOnlySpan<int> scenarios = Scenarios(edge.Handle);
        if (scenarios.Length == 1)
        {
            (edge.Bound, edge.Exact) = (Offline(edge.Handle, scenarios[0]), true);
            return;
        }

        int covered = 0;
        bool known = search.Table.TryGet(edge.Key, out double bound, out bool exact, out int epoch);
        (edge.Bound, edge.Exact) = (bound, exact);
        if (known)
        {
            if (epoch == search.Table.Epoch)
            {
                return;
            }

            covered = scenarios.BinarySearch(sample.SizeByEpoch[epoch]);
            covered = covered < 0 ? ~covered : covered;
        }

        if (covered < scenarios.Length)
        {
            double weight = WeightOf(scenarios[..covered]);
            double sum = weight * edge.Bound;
            for (int i = covered; i < scenarios.Length && search.Monitor.Allows(root.Length); i++)
            {
                weight += sample.Weights[scenarios[i]];
                sum += sample.Weights[scenarios[i]] * Offline(edge.Handle, scenarios[i]);
            }

            (edge.Bound, edge.Exact) = (sum / weight, false);
        }

        if (!search.Monitor.Stopped)
        {
            search.Learn(edge);
        }
    }

    private double Offline(int node, int scenario)
    {
        TScenario future = sample.Scenarios[scenario];
        int decision = _arena[node + DecisionAt];
        if (decision == Undecided)
        {
            return problem.OfflineValue(State(node), future);
        }

        State(node).CopyTo(_scratch);
        return problem.Advance(_scratch, decision, future) + problem.OfflineValue(_scratch, future);
    }

    private double WeightOf(ReadOnlySpan<int> scenarios)
    {
        ReadOnlySpan<double> weights = CollectionsMarshal.AsSpan(sample.Weights);
        double sum = 0;
        foreach (int scenario in scenarios)
        {
            sum += weights[scenario];
        }

        return sum;
    }

    /// <summary>A state's 64-bit hash. Among ten million states, two collide about once in 400,000 searches.</summary>
    private static ulong KeyOf(ReadOnlySpan<int> state, int decision)
    {
        ulong key = SeededRandom.Mix((uint)decision, (uint)state[^1]);
        foreach (ulong pair in MemoryMarshal.Cast<int, ulong>(state))
        {
            key = SeededRandom.Scramble(key ^ pair);
        }

        return key == 0 ? 1 : key;
    }

    private Span<int> State(int node) => _arena.AsSpan(node + StateAt, root.Length);

    private Span<int> Scenarios(int node) => _arena.AsSpan(_arena[node + ScenariosAt], _arena[node + CountAt]);

    private int NewNode(ReadOnlySpan<int> state, int decision, int scenarios, int count)
    {
        int node = Take(StateAt + state.Length);
        _arena[node + DecisionAt] = decision;
        _arena[node + ScenariosAt] = scenarios;
        _arena[node + CountAt] = count;
        state.CopyTo(State(node));
        return node;
    }

    private int Take(int length)
    {
        if (ScratchUsed + length > _arena.Length)
        {
            Array.Resize(ref _arena, (ScratchUsed + length) * 2);
        }

        ScratchUsed += length;
        return ScratchUsed - length;
    }
}
