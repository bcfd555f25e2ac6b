using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Learning;

namespace Amsaa.Planning.Rivals;

/// <summary>
/// The states of a <see cref="MarkovState"/> that a planner has met, with what it knows of each and the moves between them.
/// It stops the watch when it outgrows its cap.
/// </summary>
internal sealed class StateGraph<TKnown>(long capBytes, BudgetMonitor watch) : IDisposable
    where TKnown : unmanaged
{
    public const int Root = 0, NoLink = -1;

    private readonly ValueTable _numbers = new(capBytes / 3);
    private readonly NativeList<Node> _nodes = new();
    private readonly NativeList<Transition> _links = new();
    private int _uncounted;

    public ref Node this[int node] => ref _nodes[node];

    public ref readonly Transition LinkAt(int link) => ref _links[link];

    /// <summary>The number of the course's present state, which is added if it is new.</summary>
    public int NodeOf(MarkovState course, out bool isNew)
    {
        ulong key = course.Key;
        isNew = !_numbers.TryGet(key, out double number, out _, out _);
        if (isNew)
        {
            number = _nodes.Add(new Node { FirstLink = NoLink, IsChoice = course.IsChoice });
            _numbers.Put(key, number, exact: true, ref _uncounted);
            if (_numbers.IsFull && !_numbers.TryGrow(watch.Budget))
            {
                watch.Stop();
            }
        }

        return (int)number;
    }

    /// <summary>Puts a move first among the node's.</summary>
    public void Connect(int node, int move, int child, double odds, double reward)
    {
        _nodes[node].FirstLink = _links.Add(new Transition(move, child, _nodes[node].FirstLink, odds, reward));
        if (_nodes.Bytes + _links.Bytes > capBytes / 3 * 2 || _links.Count == int.MaxValue / 2)
        {
            watch.Stop();
        }
    }

    public TransitionEnumerator LinksOf(int node) => new(_links, _nodes[node].FirstLink);

    public void Dispose()
    {
        _numbers.Dispose();
        _nodes.Dispose();
        _links.Dispose();
    }

    internal struct Node
    {
        public int FirstLink;
        public bool IsChoice;
        public TKnown Known;
    }
}

/// <summary>A move from a state.</summary>
/// <param name="Next">The same state's next link, or a negative number.</param>
/// <param name="Odds">1 for a move that is chosen.</param>
internal readonly record struct Transition(int Move, int Child, int Next, double Odds, double Reward);

/// <summary>Lets <c>foreach</c> go through a state's links without allocating.</summary>
internal struct TransitionEnumerator(NativeList<Transition> links, int next)
{
    public Transition Current { get; private set; }

    public readonly TransitionEnumerator GetEnumerator() => this;

    public bool MoveNext()
    {
        if (next < 0)
        {
            return false;
        }

        Current = links[next];
        next = Current.Next;
        return true;
    }
}
