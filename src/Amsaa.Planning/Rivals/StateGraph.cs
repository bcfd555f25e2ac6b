using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Learning;

namespace Amsaa.Planning.Rivals;

/// <summary>
/// The <see cref="MarkovState"/>s that a planner has met, with what it knows of each and the moves between them. It
/// stops the monitor when it outgrows its cap.
/// </summary>
internal sealed class StateGraph<TKnown>(long capBytes, BudgetMonitor monitor) : IDisposable
    where TKnown : unmanaged
{
    public const int Root = 0;
    public const int NoTransition = -1;

    private readonly ValueTable _numbers = new(capBytes / 3);
    private readonly NativeList<Node> _nodes = new();
    private readonly NativeList<Transition> _transitions = new();
    private int _uncounted;

    public ref Node this[int node] => ref _nodes[node];

    public ref readonly Transition TransitionAt(int transition) => ref _transitions[transition];

    /// <summary>The number of the state's node, which is added if it is new.</summary>
    public int NodeOf(MarkovState state, out bool isNew)
    {
        ulong key = state.Key;
        isNew = !_numbers.TryGet(key, out double number, out _, out _);
        if (isNew)
        {
            number = _nodes.Add(new Node { FirstTransition = NoTransition, IsChoice = state.IsChoice });
            _numbers.Put(key, number, exact: true, ref _uncounted);
            if (_numbers.IsFull && !_numbers.TryGrow(monitor.Budget))
            {
                monitor.Stop();
            }
        }

        return (int)number;
    }

    /// <summary>Puts a move first among the node's.</summary>
    public void Connect(int node, int move, int child, double odds, double reward)
    {
        var transition = new Transition(move, child, Next: _nodes[node].FirstTransition, odds, reward);
        _nodes[node].FirstTransition = _transitions.Add(transition);
        if (_nodes.Bytes + _transitions.Bytes > capBytes / 3 * 2 || _transitions.Count == int.MaxValue / 2)
        {
            monitor.Stop();
        }
    }

    public TransitionEnumerator TransitionsOf(int node) => new(_transitions, _nodes[node].FirstTransition);

    public void Dispose()
    {
        _numbers.Dispose();
        _nodes.Dispose();
        _transitions.Dispose();
    }

    internal struct Node
    {
        public int FirstTransition;
        public bool IsChoice;
        public TKnown Known;
    }
}

/// <summary>A move from a state.</summary>
/// <param name="Next">The same state's next transition, or a negative number.</param>
/// <param name="Odds">1 for a move that is chosen.</param>
internal readonly record struct Transition(int Move, int Child, int Next, double Odds, double Reward);

/// <summary>Lets <c>foreach</c> go through a state's transitions without allocating.</summary>
internal struct TransitionEnumerator(NativeList<Transition> transitions, int next)
{
    public Transition Current { get; private set; }

    public readonly TransitionEnumerator GetEnumerator() => this;

    public bool MoveNext()
    {
        if (next < 0)
        {
            return false;
        }

        Current = transitions[next];
        next = Current.Next;
        return true;
    }
}
