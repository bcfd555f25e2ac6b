namespace Amsaa.Search.Engine.Learning;

/// <summary>A way to a node, and what is known of the node's value.</summary>
public struct Edge
{
    /// <summary>Names the node in the <see cref="ValueTable"/>. Never 0.</summary>
    public ulong Key { get; set; }

    /// <summary>Whatever else the graph needs to expand the node.</summary>
    public int Handle { get; set; }

    /// <summary><see cref="Bound"/> is the node's value, not just an upper bound on it.</summary>
    public bool Exact { get; set; }

    public double Probability { get; set; }

    /// <summary>Earned on the way.</summary>
    public double Reward { get; set; }

    public double Bound { get; set; }

    public readonly double Total => Reward + Bound;
}

/// <summary>
/// The edges of every node on the search's current path. A push may move them, so hold indexes, not references.
/// </summary>
public sealed class EdgeBuffer
{
    private Edge[] _edges = new Edge[256];

    public int Count { get; set; }

    public ref Edge this[int index] => ref _edges[index];

    public Span<Edge> From(int first) => _edges.AsSpan(first, Count - first);

    public void Push(in Edge edge)
    {
        if (Count == _edges.Length)
        {
            Array.Resize(ref _edges, Count * 2);
        }

        _edges[Count++] = edge;
    }
}
