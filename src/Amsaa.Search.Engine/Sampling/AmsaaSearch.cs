using Amsaa.Search.Engine.Learning;

namespace Amsaa.Search.Engine.Sampling;

/// <summary>
/// The optimal value of taking some decisions in turn from the root. All but the last must reveal nothing. The value is
/// exact if it is above <paramref name="floor"/>, and otherwise an upper bound.
/// </summary>
public delegate double ValueAfter(ReadOnlySpan<int> decisions, double floor);

/// <summary>
/// Amsaa, from section 6 of Mercier and Van Hentenryck's paper: solves an X-MDP exactly on a sample of scenarios, and
/// keeps what it has learnt when the sample grows.
/// </summary>
public sealed class AmsaaSearch<TScenario> : IDisposable
{
    private readonly Sample<TScenario> _sample = new();
    private readonly ParallelSearch _parallel;
    private readonly TrimmedMdp<TScenario>[] _graphs;

    /// <param name="newProblem">Makes the problem for one thread. Its long work must check the monitor.</param>
    /// <param name="scale">About the size of the largest values.</param>
    public AmsaaSearch(
        Func<BudgetMonitor, IMdp<TScenario>> newProblem, int[] root, double scale, int threads, long memoryCapBytes)
    {
        _parallel = new ParallelSearch(threads, memoryCapBytes, scale);
        TrimmedMdp<TScenario> GraphFor(Ldfs worker) => new(newProblem(worker.Monitor), _sample, root, worker);
        _graphs = [.. _parallel.Workers.Select(GraphFor)];
    }

    public int SampleSize => _sample.Scenarios.Count;

    /// <summary>The paper's growth: a tenth more, and at least one.</summary>
    public int NextSampleSize => SampleSize + Math.Max(1, SampleSize / 10);

    public void Add(TScenario scenario, double weight = 1)
    {
        _sample.Scenarios.Add(scenario);
        _sample.Weights.Add(weight);
    }

    /// <summary>Answers a question about the present sample, or gives null if time or memory ran out first.</summary>
    /// <param name="question">Runs on several threads at once. Its answer is dropped if its monitor stops.</param>
    public T? Solve<T>(Func<ValueAfter, BudgetMonitor, T> question, Budget budget)
        where T : class
    {
        if (SampleSize == 0 || _sample.SizeByEpoch.Count > ValueTable.MaxEpoch)
        {
            throw new InvalidOperationException(
                $"A search needs a scenario, and can be solved at most {ValueTable.MaxEpoch + 1} times.");
        }

        _parallel.Table.Epoch = _sample.SizeByEpoch.Count;
        _sample.SizeByEpoch.Add(SampleSize);
        return _parallel.Run(AnswerOn, budget);

        T AnswerOn(int worker)
        {
            Ldfs search = _parallel.Workers[worker];
            TrimmedMdp<TScenario> graph = _graphs[worker];
            ValueAfter valueAfter = (decisions, floor) => search.Solve(graph, graph.After(decisions), floor).Total;
            return question(valueAfter, search.Monitor);
        }
    }

    public void Dispose() => _parallel.Dispose();
}
