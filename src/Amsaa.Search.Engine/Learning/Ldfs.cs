namespace Amsaa.Search.Engine.Learning;

/// <summary>
/// Acyclic learning depth-first search (Bonet and Geffner, 2006), on one thread. It follows the greedy choice under
/// upper bounds, and lowers the bounds on its way back. Each call carries a floor: the value under which a node no
/// longer matters to its ancestors.
/// </summary>
public sealed class Ldfs(ParallelSearch parallel, ValueTable table, BudgetMonitor monitor, double scale)
{
    /// <summary>Branches are asked for a little more than their share, since some cannot give theirs.</summary>
    private const double Overshoot = 1.1;

    /// <summary>Deeper nodes are too small to be worth keeping threads apart.</summary>
    private const int ClaimDepth = 12;

    private readonly EdgeBuffer _edges = new();
    private readonly double _tolerance = scale * 1e-12;
    private int _uncounted;
    private int _depth;

    public BudgetMonitor Monitor => monitor;

    public ValueTable Table => table;

    /// <summary>Stops the search after a fixed amount of work, the same on every machine.</summary>
    public long EdgesLeft { get; set; } = long.MaxValue;

    /// <summary>Tightens an edge. Its total is then exact if above the floor, and may be only a bound if not.</summary>
    public Edge Solve(ISearchGraph graph, in Edge edge, double floor)
    {
        _edges.Push(edge);
        Tighten(graph, _edges.Count - 1, floor - edge.Reward);
        return _edges[--_edges.Count];
    }

    public void Learn(in Edge edge) => table.Put(edge.Key, edge.Bound, edge.Exact, ref _uncounted);

    /// <summary>Works on the node until its value is exact or its bound is down to the floor.</summary>
    private void Tighten(ISearchGraph graph, int at, double floor)
    {
        ref Edge node = ref _edges[at];
        if (!node.Exact
            && table.TryGet(node.Key, out double known, out bool isKnownExact, out int epoch)
            && epoch == table.Epoch
            && (isKnownExact || known < node.Bound))
        {
            (node.Bound, node.Exact) = (known, isKnownExact);
        }

        if (node.Exact || node.Bound <= floor + _tolerance || !MayExpand())
        {
            return;
        }

        ulong key = node.Key;
        int first = _edges.Count;
        int scratchUsed = graph.ScratchUsed;
        bool claimed = _depth < ClaimDepth && parallel.Claim(key);
        _depth++;
        NodeKind kind = graph.Expand(key, node.Handle, _edges);
        EdgesLeft -= _edges.Count - first;
        monitor.Allows(8 * (_edges.Count - first));
        (double value, bool exact) = kind == NodeKind.Choice
            ? Choose(graph, first, floor)
            : Average(graph, first, floor);
        _edges.Count = first;
        graph.ScratchUsed = scratchUsed;
        _depth--;
        if (claimed)
        {
            parallel.Unclaim(key);
        }

        if (!monitor.Stopped)
        {
            node = ref _edges[at];
            (node.Bound, node.Exact) = (ValueTable.Rounded(value), exact);
            Learn(node);
        }
    }

    private bool MayExpand()
    {
        if (table.IsFull || EdgesLeft <= 0)
        {
            monitor.Stop();
        }

        return _depth % 8 == 0 ? monitor.AllowsDescent(16) : monitor.Allows(16);
    }

    private (double Value, bool Exact) Choose(ISearchGraph graph, int first, double floor)
    {
        while (!monitor.Stopped)
        {
            // The best exact total, and the two best totals that are still only bounds.
            double solved = double.NegativeInfinity;
            double top = double.NegativeInfinity;
            double second = double.NegativeInfinity;
            int greedy = 0;
            Span<Edge> options = _edges.From(first);
            for (int i = 0; i < options.Length; i++)
            {
                double total = options[i].Total;
                if (options[i].Exact)
                {
                    solved = total > solved ? total : solved;
                }
                else if (total > top)
                {
                    (second, top, greedy) = (top, total, i);
                }
                else if (total > second)
                {
                    second = total;
                }
            }

            if (top <= solved + _tolerance)
            {
                return (solved, true);
            }

            if (top <= floor + _tolerance)
            {
                return (top, false);
            }

            double target = Math.Max(Math.Max(floor, solved) - _tolerance, second - (graph.Patience * scale));
            Tighten(graph, first + greedy, target - options[greedy].Reward);
        }

        return default;
    }

    private (double Value, bool Exact) Average(ISearchGraph graph, int first, double floor)
    {
        // The first pass skips branches that other threads are working on, in the hope that they finish them.
        for (bool deferClaimed = _depth <= ClaimDepth && parallel.IsParallel; !monitor.Stopped; deferClaimed = false)
        {
            double mean = 0;
            double open = 0;
            foreach (ref readonly Edge branch in _edges.From(first))
            {
                mean += branch.Probability * branch.Total;
                open += branch.Exact ? 0 : branch.Probability;
            }

            if (open == 0 || mean <= floor + _tolerance)
            {
                return (mean, open == 0);
            }

            for (int at = first, end = _edges.Count; at < end && mean > floor + _tolerance; at++)
            {
                Edge before = _edges[at];
                if (before.Exact || (deferClaimed && parallel.IsClaimed(before.Key)))
                {
                    continue;
                }

                // Lowering every branch a little costs far less than lowering one a lot, so each gives its share.
                double share = (mean - floor + _tolerance) / Math.Max(open / Overshoot, before.Probability);
                Tighten(graph, at, before.Bound - share - _tolerance);
                mean -= before.Probability * (before.Bound - _edges[at].Bound);
                open -= before.Probability;
            }
        }

        return default;
    }
}
