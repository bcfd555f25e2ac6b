using Amsaa.Planning.Model;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Learning;

namespace Amsaa.Planning.Exact;

/// <summary>Solves the true problem exactly, with the search that Amsaa uses on a sample.</summary>
internal sealed class ExactSolver : IDisposable
{
    private readonly MarkovModel _model;
    private readonly ParallelSearch _parallel;
    private readonly MarkovGraph[] _graphs;

    public ExactSolver(MarkovModel model, int threads, long memoryCapBytes, long? mostEdges)
    {
        _model = model;
        _parallel = new ParallelSearch(threads, memoryCapBytes, model.Problem.Scale);
        _graphs = [.. _parallel.Workers.Select(worker => new MarkovGraph(model, worker))];
        foreach (Ldfs worker in _parallel.Workers)
        {
            worker.EdgesLeft = mostEdges ?? long.MaxValue;
        }
    }

    /// <summary>The best choices with their true values, or null if time or memory ran out first.</summary>
    public List<ValuedStarts>? Best(int wanted, Budget budget) =>
        _parallel.Run(worker => BestOn(worker, wanted), budget);

    public void Dispose() => _parallel.Dispose();

    private List<ValuedStarts> BestOn(int worker, int wanted)
    {
        Ldfs search = _parallel.Workers[worker];
        MarkovGraph graph = _graphs[worker];
        double ValueAfter(ReadOnlySpan<int> decisions, double floor) =>
            search.Solve(graph, graph.After(decisions), floor).Total;

        return new BestChoices(_model.Problem, ValueAfter, search.Monitor, wanted).Find();
    }
}
