namespace Amsaa.Search.Engine.Learning;

/// <summary>An acyclic MDP, as <see cref="Ldfs"/> sees it. Each thread has its own instance.</summary>
public interface ISearchGraph
{
    /// <summary>How much scratch memory the graph has in use. The search restores it when it leaves a node.</summary>
    int ScratchUsed { get; set; }

    /// <summary>
    /// How far the greedy choice may fall behind the second best, as a share of the scale, before the search switches.
    /// Switching early saves nodes, but the nodes left behind must be expanded again if the search switches back.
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
