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
internal sealed class BoundedRtdp(Problem problem, StateGraph<BoundedRtdp.Bounds> graph, BestCase bestCase, BudgetMonitor watch, ulong seed)
{
    private const int Root = StateGraph<Bounds>.Root;

    /// <summary>A trial ends where the gap ahead is under this share of the root's. Short trials do most for the first decision.</summary>
    private const double GapWorthFollowing = 0.5;

    private readonly MarkovState _present = new(problem), _course = new(problem), _child = new(problem);
    private readonly Stack<int> _path = new();
    private readonly List<int> _starts = [];
    private readonly Transition[] _branches = new Transition[problem.MostEndings + 1];
    private readonly double[] _shares = new double[problem.MostEndings + 1];
    private SeededRandom _random = new(seed);

    public static PlannerAnswer? Search(PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        var watch = new BudgetMonitor(budget);
        using var cache = new OfflineCache();
        using var graph = new StateGraph<Bounds>(settings.SearchBytes, watch);
        return new BoundedRtdp(priority.Problem, graph, new BestCase(priority.Problem, cache, watch), watch, settings.Seed)
            .Run(settings.ScenariosOr(int.MaxValue));
    }

    private PlannerAnswer? Run(int wanted)
    {
        NodeOf(_present);
        PlannerAnswer? found = null;
        for (int trials = 1; trials <= wanted && found is not { Proven: true }; trials++)
        {
            Trial();
            double assured = ChooseGreedily(), bound = graph[Root].Known.Upper;
            if (watch.Stopped)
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
        _course.CopyFrom(_present);
        for (int node = Root; !_course.IsOver && Update(node);)
        {
            _path.Push(node);
            if ((_course.IsChoice ? Greedy(node) : DrawByGap(node)) is not { } link)
            {
                break;
            }

            _course.Make(link.Move);
            node = link.Child;
        }

        while (_path.TryPop(out int node) && watch.Allows(32))
        {
            BackUp(node);
        }
    }

    /// <summary>Lists the starts that the upper bound favours now, and returns the lower bound on their value.</summary>
    private double ChooseGreedily()
    {
        _course.CopyFrom(_present);
        _starts.Clear();
        (int node, double reward) = (Root, 0);
        while (_course is { IsChoice: true, Time: 0 } && Update(node))
        {
            Transition link = Greedy(node);
            (node, reward) = (link.Child, reward + _course.Make(link.Move));
            if (link.Move != MarkovState.Pass)
            {
                _starts.Add(link.Move);
            }
        }

        return reward + graph[node].Known.Lower;
    }

    /// <summary>Backs up the node at which the course stands, listing its moves if it is new. False if work must stop.</summary>
    private bool Update(int node)
    {
        if (graph[node].FirstLink < 0)
        {
            int moves = _course.IsChoice ? problem.Chains.Length : _course.Due.Odds.Length;
            for (int move = MarkovState.Pass; move < moves; move++)
            {
                double odds = !_course.IsChoice ? _course.OddsOf(move) : move == MarkovState.Pass || _course.CanStart(move) ? 1 : 0;
                if (odds > 0 && watch.Allows(16 * problem.Chains.Length))
                {
                    _child.CopyFrom(_course);
                    double reward = _child.Make(move);
                    graph.Connect(node, move, NodeOf(_child), odds, reward);
                }
            }
        }

        BackUp(node);
        return watch.Allows(32 + problem.Chains.Length);
    }

    private int NodeOf(MarkovState course)
    {
        int node = graph.NodeOf(course, out bool isNew);
        if (isNew && !course.IsOver)
        {
            graph[node].Known = new Bounds(0, bestCase.Of(course));
        }

        return node;
    }

    private void BackUp(int node)
    {
        ref StateGraph<Bounds>.Node state = ref graph[node];
        double lower = 0, upper = 0;
        foreach (Transition link in graph.LinksOf(node))
        {
            Bounds child = graph[link.Child].Known;
            (lower, upper) = state.IsChoice
                ? (Math.Max(lower, link.Reward + child.Lower), Math.Max(upper, link.Reward + child.Upper))
                : (lower + (link.Odds * child.Lower), upper + (link.Odds * child.Upper));
        }

        state.Known = new Bounds(lower, Math.Min(upper, state.Known.Upper));
    }

    /// <summary>Waiting is a node's last link, so a start that is as good wins.</summary>
    private Transition Greedy(int node)
    {
        (Transition best, double top) = (default, double.NegativeInfinity);
        foreach (Transition link in graph.LinksOf(node))
        {
            // Far below the tolerance of a proof, so that ties along a path cannot add up to keep the bounds apart.
            if (link.Reward + graph[link.Child].Known.Upper is var upper && upper > top + (problem.TieTolerance * 1e-4))
            {
                (best, top) = (link, upper);
            }
        }

        return best;
    }

    private Transition? DrawByGap(int node)
    {
        (int count, double gap) = (0, 0);
        foreach (Transition link in graph.LinksOf(node))
        {
            _branches[count] = link;
            gap += _shares[count++] = link.Odds * graph[link.Child].Known.Gap;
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
