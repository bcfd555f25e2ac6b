namespace Amsaa.Search.Engine.Learning;

/// <summary>An acyclic MDP, as <see cref="Ldfs"/> sees it. Each thread has its own instance.</summary>
public interface ISearchGraph
{
    /// <summary>How much of the graph's scratch memory is in use. The search winds it back when it leaves a node.</summary>
    int Mark { get; set; }

    /// <summary>
    /// How far, as a share of the scale, the greedy choice may fall behind the next before the search turns to that one.
    /// Turning saves nodes, but those left behind must be expanded again if it turns back.
    /// </summary>
    double Patience { get; }

    /// <summary>Pushes the edges that leave a node, each with an upper bound on the value of where it leads.</summary>
    NodeKind Expand(ulong key, int handle, EdgeBuffer edges);
}

public enum NodeKind
{
    /// <summary>Worth its best edge. It has at least one.</summary>
    Choice,

    /// <summary>Worth the mean of its edges, or nothing if it has none.</summary>
    Chance,
}
