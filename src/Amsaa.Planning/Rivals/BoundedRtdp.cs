using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Rivals;

/// <summary>
/// Bounded real-time dynamic programming (McMahan, Likhachev and Gordon, 2005). A trial follows the upper bound through
/// choices and the gap between the bounds through chances, then tightens both on its way back.
/// </summary>
internal sealed class BoundedRtdp(
    Problem problem, StateGraph<BoundedRtdp.Bounds> graph, BestCase bestCase, BudgetMonitor monitor, ulong seed)
{
    private const int Root = StateGraph<Bounds>.Root;

    /// <summary>
    /// A trial ends where the gap ahead is under this share of the root's. Short trials do most for the first decision.
    /// </summary>
    private const double GapWorthFollowing = 0.5;

    private readonly MarkovState _present = new(problem);
    private readonly MarkovState _state = new(problem);
    private readonly MarkovState _child = new(problem);
    private readonly Stack<int> _path = new();
    private readonly List<int> _starts = [];
    private readonly Transition[] _branches = new Transition[problem.MostEndings + 1];
    private readonly double[] _shares = new double[problem.MostEndings + 1];
    private SeededRandom _random = new(seed);

    public static PlannerAnswer? Search(PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        var monitor = new BudgetMonitor(budget);
        using var cache = new OfflineCache();
        using var graph = new StateGraph<Bounds>(settings.SearchBytes, monitor);
        var bestCase = new BestCase(priority.Problem, cache, monitor);
        var search = new BoundedRtdp(priority.Problem, graph, bestCase, monitor, settings.Seed);
        return search.Run(settings.ScenariosOr(int.MaxValue));
    }

    private PlannerAnswer? Run(int wanted)
    {
        NodeOf(_present);
        PlannerAnswer? found = null;
        for (int trials = 1; trials <= wanted && found is not { Proven: true }; trials++)
        {
            Trial();
            double assured = ChooseGreedily();
            double bound = graph[Root].Known.Upper;
            if (monitor.Stopped)
            {
                break;
            }

            _starts.Sort();
            found = new PlannerAnswer([.. _starts])
            {
                Value = _present.Committed + assured,
                UpperBound = _present.Committed + bound,
                Proven = bound - assured <= problem.TieTolerance,
                Work = new WorkDone(trials, 0, 0),
            };
        }

        return found;
    }

    private void Trial()
    {
        _state.CopyFrom(_present);
        for (int node = Root; !_state.IsOver && Update(node);)
        {
            _path.Push(node);
            Transition? next = _state.IsChoice ? Greedy(node) : DrawByGap(node);
            if (next is not { } transition)
            {
                break;
            }

            _state.Make(transition.Move);
            node = transition.Child;
        }

        while (_path.TryPop(out int node) && monitor.Allows(32))
        {
            BackUp(node);
        }
    }

    /// <summary>Lists the starts that the upper bound favours now, and returns their lower bound.</summary>
    private double ChooseGreedily()
    {
        _state.CopyFrom(_present);
        _starts.Clear();
        int node = Root;
        double reward = 0;
        while (_state is { IsChoice: true, Time: 0 } && Update(node))
        {
            Transition transition = Greedy(node);
            node = transition.Child;
            reward += _state.Make(transition.Move);
            if (transition.Move != MarkovState.Pass)
            {
                _starts.Add(transition.Move);
            }
        }

        return reward + graph[node].Known.Lower;
    }

    /// <summary>Backs up the current state's node, listing its moves if it is new. False if work must stop.</summary>
    private bool Update(int node)
    {
        if (graph[node].FirstTransition < 0)
        {
            int moves = _state.IsChoice ? problem.Chains.Length : _state.Due.Odds.Length;
            for (int move = MarkovState.Pass; move < moves; move++)
            {
                double odds = OddsOf(move);
                if (odds > 0 && monitor.Allows(16 * problem.Chains.Length))
                {
                    _child.CopyFrom(_state);
                    double reward = _child.Make(move);
                    graph.Connect(node, move, NodeOf(_child), odds, reward);
                }
            }
        }

        BackUp(node);
        return monitor.Allows(32 + problem.Chains.Length);
    }

    /// <summary>At a choice, 1 for a move that is allowed and 0 for one that is not.</summary>
    private double OddsOf(int move)
    {
        if (!_state.IsChoice)
        {
            return _state.OddsOf(move);
        }

        return move == MarkovState.Pass || _state.CanStart(move) ? 1 : 0;
    }

    private int NodeOf(MarkovState state)
    {
        int node = graph.NodeOf(state, out bool isNew);
        if (isNew && !state.IsOver)
        {
            graph[node].Known = new Bounds(0, bestCase.Of(state));
        }

        return node;
    }

    private void BackUp(int node)
    {
        ref StateGraph<Bounds>.Node state = ref graph[node];
        double lower = 0;
        double upper = 0;
        foreach (Transition transition in graph.TransitionsOf(node))
        {
            Bounds child = graph[transition.Child].Known;
            (lower, upper) = state.IsChoice
                ? (Math.Max(lower, transition.Reward + child.Lower), Math.Max(upper, transition.Reward + child.Upper))
                : (lower + (transition.Odds * child.Lower), upper + (transition.Odds * child.Upper));
        }

        state.Known = new Bounds(lower, Math.Min(upper, state.Known.Upper));
    }

    /// <summary>Waiting is a node's last transition, so a start that is as good wins.</summary>
    private Transition Greedy(int node)
    {
        Transition best = default;
        double top = double.NegativeInfinity;
        foreach (Transition transition in graph.TransitionsOf(node))
        {
            // Far below the tolerance of a proof, so that ties along a path cannot add up to keep the bounds apart.
            double upper = transition.Reward + graph[transition.Child].Known.Upper;
            if (upper > top + (problem.TieTolerance * 1e-4))
            {
                (best, top) = (transition, upper);
            }
        }

        return best;
    }

    private Transition? DrawByGap(int node)
    {
        int count = 0;
        double gap = 0;
        foreach (Transition transition in graph.TransitionsOf(node))
        {
            _branches[count] = transition;
            _shares[count] = transition.Odds * graph[transition.Child].Known.Gap;
            gap += _shares[count];
            count++;
        }

        if (gap <= GapWorthFollowing * graph[Root].Known.Gap)
        {
            return null;
        }

        for (int i = 0; i < count; i++)
        {
            _shares[i] /= gap;
        }

        return _branches[_random.Pick(_shares.AsSpan(0, count))];
    }

    internal readonly record struct Bounds(double Lower, double Upper)
    {
        public double Gap => Math.Max(0, Upper - Lower);
    }
}
