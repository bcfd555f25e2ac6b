using Amsaa.Planning.Model;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Learning;

namespace Amsaa.Planning.Exact;

/// <summary>Solves the true problem exactly, with the search that Amsaa uses on a sample.</summary>
internal sealed class ExactSolver : IDisposable
{
    private readonly MarkovModel _model;
    private readonly ParallelSearch _team;
    private readonly MarkovGraph[] _graphs;

    public ExactSolver(MarkovModel model, int threads, long memoryCapBytes, long? mostEdges)
    {
        _model = model;
        _team = new ParallelSearch(threads, memoryCapBytes, model.Problem.Scale);
        _graphs = [.. _team.Members.Select(member => new MarkovGraph(model, member))];
        foreach (Ldfs member in _team.Members)
        {
            member.EdgesLeft = mostEdges ?? long.MaxValue;
        }
    }

    /// <summary>The best choices with their true values, or null if time or memory ran out first.</summary>
    public List<ValuedStarts>? Best(int wanted, Budget budget) => _team.Run(
        number =>
        {
            (Ldfs search, MarkovGraph graph) = (_team.Members[number], _graphs[number]);
            return new BestChoices(_model.Problem, (decisions, floor) => search.Solve(graph, graph.After(decisions), floor).Total, search.Watch, wanted).Find();
        },
        budget);

    public void Dispose() => _team.Dispose();
}
