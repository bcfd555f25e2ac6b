using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Rivals;

/// <summary>
/// Heuristically confined dynamic programming (Choi, Realff and Lee, 2004), made anytime. Episodes record the states
/// and moves of the heuristics, and ever rarer Bellman updates find the best way to switch between them.
/// </summary>
internal sealed class ConfinedDp(
    PriorityPolicy priority, StateGraph<ConfinedDp.NodeStatistics> graph, BudgetMonitor monitor, ulong seed)
{
    private const int Root = StateGraph<NodeStatistics>.Root;
    private const int MostDefaultEpisodes = 200_000;

    /// <summary>With fewer visits, a negative value says too little to give up on a state.</summary>
    private const int VisitsToGiveUp = 16;

    private static readonly Heuristic[] Rules = Enum.GetValues<Heuristic>();

    private readonly Problem _problem = priority.Problem;
    private readonly Heuristics _heuristics = new(priority);
    private readonly MarkovState _present = new(priority.Problem);
    private readonly MarkovState _state = new(priority.Problem);
    private readonly int[] _endingOfTask = new int[priority.Problem.TaskCount];
    private readonly Stack<(int Node, int Transition)> _open = new();

    public static PlannerAnswer? Search(PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        var monitor = new BudgetMonitor(budget);
        using var graph = new StateGraph<NodeStatistics>(settings.SearchBytes, monitor);
        return new ConfinedDp(priority, graph, monitor, settings.Seed).Run(settings.ScenariosOr(MostDefaultEpisodes));
    }

    private PlannerAnswer? Run(int wanted)
    {
        graph.NodeOf(_present, out _);
        PlannerAnswer? found = null;
        for (int episodes = 0; episodes < wanted && !monitor.Stopped;)
        {
            // Growing by half keeps updates under half the time. The last round is cut short to leave time for its own.
            int until = monitor.Budget.HasDeadline ? (int)Math.Min(wanted, episodes + 1L + (episodes / 2)) : wanted;
            Budget exploring = monitor.Budget.Part(0.5);
            do
            {
                Play(episodes++);
            }
            while (episodes < until && !monitor.Stopped && !exploring.IsSpent);

            UpdateAll(episodes);
            found = monitor.Stopped ? found : Choose() with { Work = new WorkDone(episodes, 0, 0) };
        }

        return found;
    }

    /// <summary>The heuristics take turns, and each plays the same futures.</summary>
    private void Play(int episode)
    {
        Scenarios.Draw(_problem, seed, episode / Rules.Length, _endingOfTask);
        _state.CopyFrom(_present);
        for (int node = Root; !_state.IsOver && monitor.Allows(32 + (2 * _problem.Chains.Length));)
        {
            graph[node].Known.Visits++;
            node = Follow(node, _state.IsChoice
                ? _heuristics.Move(Rules[episode % Rules.Length], _state)
                : _state.MoveFor(_endingOfTask[_state.Due.Task] - _state.Due.FirstEnding));
        }
    }

    /// <summary>Makes the move, records it if it is new, and returns the node that it leads to.</summary>
    private int Follow(int node, int move)
    {
        foreach (Transition transition in graph.TransitionsOf(node))
        {
            if (transition.Move == move)
            {
                _state.Make(move);
                return transition.Child;
            }
        }

        double odds = _state.IsChoice ? 1 : _state.OddsOf(move);
        double reward = _state.Make(move);
        int child = graph.NodeOf(_state, out _);
        graph.Connect(node, move, child, odds, reward);
        return child;
    }

    /// <summary>Values every state after all that it leads to. A path can be too long for recursion.</summary>
    private void UpdateAll(int episodes)
    {
        _open.Push((Root, graph[Root].FirstTransition));
        while (monitor.Allows(16) && _open.TryPop(out (int Node, int Transition) at))
        {
            if (at.Transition < 0)
            {
                ref NodeStatistics statistics = ref graph[at.Node].Known;
                statistics.Value = graph[at.Node].IsChoice ? Best(at.Node).Value : Mean(at.Node);
                statistics.ValuedAt = episodes;
                continue;
            }

            Transition transition = graph.TransitionAt(at.Transition);
            _open.Push((at.Node, transition.Next));
            if (graph[transition.Child].Known.ValuedAt != episodes)
            {
                _open.Push((transition.Child, graph[transition.Child].FirstTransition));
            }
        }
    }

    /// <summary>Over the outcomes that episodes have met, by their true odds.</summary>
    private double Mean(int node)
    {
        double sum = 0;
        double odds = 0;
        foreach (Transition transition in graph.TransitionsOf(node))
        {
            sum += transition.Odds * graph[transition.Child].Known.Value;
            odds += transition.Odds;
        }

        return odds > 0 ? sum / odds : 0;
    }

    /// <summary>The best recorded move, with ties going to a start. None means never starting again.</summary>
    private (Transition? Transition, double Value) Best(int node)
    {
        Transition? best = null;
        double top = graph[node].Known.Visits >= VisitsToGiveUp ? 0 : double.NegativeInfinity;
        foreach (Transition transition in graph.TransitionsOf(node))
        {
            double value = transition.Reward + graph[transition.Child].Known.Value;
            bool winsTies = best is null || best.Value.Move == MarkovState.Pass;
            if (value > top + (winsTies ? -_problem.TieTolerance : _problem.TieTolerance))
            {
                (best, top) = (transition, value);
            }
        }

        return (best, top);
    }

    private PlannerAnswer Choose()
    {
        List<int> starts = [];
        _state.CopyFrom(_present);
        int node = Root;
        while (_state is { IsChoice: true, Time: 0 } && Best(node).Transition is { Move: not MarkovState.Pass } start)
        {
            starts.Add(start.Move);
            _state.Make(start.Move);
            node = start.Child;
        }

        return new PlannerAnswer([.. starts.Order()]) { Value = _present.Committed + graph[Root].Known.Value };
    }

    internal struct NodeStatistics
    {
        public double Value;
        public int Visits;

        /// <summary>The count of episodes at the last update that reached the state.</summary>
        public int ValuedAt;
    }
}
