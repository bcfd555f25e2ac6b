using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Rivals;

/// <summary>
/// Heuristically confined dynamic programming (Choi, Realff and Lee, 2004), made anytime. Episodes record the states
/// and moves of the heuristics, and ever rarer Bellman updates find the best way to switch between them.
/// </summary>
internal sealed class ConfinedDp(PriorityPolicy priority, StateGraph<ConfinedDp.Tally> graph, BudgetMonitor watch, ulong seed)
{
    private const int Root = StateGraph<Tally>.Root, MostDefaultEpisodes = 200_000;

    /// <summary>With fewer visits, giving up where the value looks negative would be hindsight about those few futures.</summary>
    private const int VisitsToGiveUp = 16;

    private static readonly Heuristic[] Rules = Enum.GetValues<Heuristic>();

    private readonly Problem _problem = priority.Problem;
    private readonly Heuristics _heuristics = new(priority);
    private readonly MarkovState _present = new(priority.Problem), _course = new(priority.Problem);
    private readonly int[] _endingOfTask = new int[priority.Problem.TaskCount];
    private readonly Stack<(int Node, int Link)> _open = new();

    public static PlannerAnswer? Search(PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        var watch = new BudgetMonitor(budget);
        using var graph = new StateGraph<Tally>(settings.SearchBytes, watch);
        return new ConfinedDp(priority, graph, watch, settings.Seed).Run(settings.ScenariosOr(MostDefaultEpisodes));
    }

    private PlannerAnswer? Run(int wanted)
    {
        graph.NodeOf(_present, out _);
        PlannerAnswer? found = null;
        for (int episodes = 0; episodes < wanted && !watch.Stopped;)
        {
            // Half as many again keeps updates under half the time. The last round is cut short to leave time for its update.
            int until = watch.Budget.HasDeadline ? (int)Math.Min(wanted, episodes + 1L + (episodes / 2)) : wanted;
            Budget exploring = watch.Budget.Part(0.5);
            do
            {
                Play(episodes++);
            }
            while (episodes < until && !watch.Stopped && !exploring.IsSpent);

            UpdateAll(episodes);
            found = watch.Stopped ? found : Choose() with { Work = new WorkDone(episodes, 0, 0) };
        }

        return found;
    }

    /// <summary>The heuristics take turns, and each plays the same futures.</summary>
    private void Play(int episode)
    {
        Scenarios.Draw(_problem, seed, episode / Rules.Length, _endingOfTask);
        _course.CopyFrom(_present);
        for (int node = Root; !_course.IsOver && watch.Allows(32 + (2 * _problem.Chains.Length));)
        {
            graph[node].Known.Visits++;
            node = Follow(node, _course.IsChoice
                ? _heuristics.Move(Rules[episode % Rules.Length], _course)
                : _course.MoveFor(_endingOfTask[_course.Due.Task] - _course.Due.FirstEnding));
        }
    }

    /// <summary>Makes the move, records it if it is new, and returns the node that it leads to.</summary>
    private int Follow(int node, int move)
    {
        foreach (Transition link in graph.LinksOf(node))
        {
            if (link.Move == move)
            {
                _course.Make(move);
                return link.Child;
            }
        }

        double odds = _course.IsChoice ? 1 : _course.OddsOf(move), reward = _course.Make(move);
        int child = graph.NodeOf(_course, out _);
        graph.Connect(node, move, child, odds, reward);
        return child;
    }

    /// <summary>Values every state after all that it leads to. It keeps its own stack, since a path can be very long.</summary>
    private void UpdateAll(int episodes)
    {
        _open.Push((Root, graph[Root].FirstLink));
        while (watch.Allows(16) && _open.TryPop(out (int Node, int Link) at))
        {
            if (at.Link < 0)
            {
                ref Tally tally = ref graph[at.Node].Known;
                (tally.Value, tally.ValuedAt) = (graph[at.Node].IsChoice ? Best(at.Node).Value : Mean(at.Node), episodes);
                continue;
            }

            Transition link = graph.LinkAt(at.Link);
            _open.Push((at.Node, link.Next));
            if (graph[link.Child].Known.ValuedAt != episodes)
            {
                _open.Push((link.Child, graph[link.Child].FirstLink));
            }
        }
    }

    /// <summary>Over the outcomes that episodes have met, by their true odds.</summary>
    private double Mean(int node)
    {
        double sum = 0, odds = 0;
        foreach (Transition link in graph.LinksOf(node))
        {
            (sum, odds) = (sum + (link.Odds * graph[link.Child].Known.Value), odds + link.Odds);
        }

        return odds > 0 ? sum / odds : 0;
    }

    /// <summary>The best recorded move, with ties going to a start. No move means starting nothing ever again.</summary>
    private (Transition? Link, double Value) Best(int node)
    {
        (Transition? best, double top) = (null, graph[node].Known.Visits >= VisitsToGiveUp ? 0 : double.NegativeInfinity);
        foreach (Transition link in graph.LinksOf(node))
        {
            double value = link.Reward + graph[link.Child].Known.Value;
            if (value > top + (best is null || best.Value.Move == MarkovState.Pass ? -_problem.TieTolerance : _problem.TieTolerance))
            {
                (best, top) = (link, value);
            }
        }

        return (best, top);
    }

    private PlannerAnswer Choose()
    {
        List<int> starts = [];
        _course.CopyFrom(_present);
        for (int node = Root; _course is { IsChoice: true, Time: 0 } && Best(node).Link is { Move: not MarkovState.Pass } link; node = link.Child)
        {
            starts.Add(link.Move);
            _course.Make(link.Move);
        }

        return new PlannerAnswer([.. starts.Order()]) { Value = _present.Committed + graph[Root].Known.Value };
    }

    internal struct Tally
    {
        public double Value;
        public int Visits;

        /// <summary>The count of episodes at the last update that reached the state.</summary>
        public int ValuedAt;
    }
}
