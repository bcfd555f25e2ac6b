namespace Amsaa.Search.Engine.Sampling;

/// <summary>
/// The one-step anticipatory algorithm (1s-AA): a choice is worth the mean offline value of where it leads, as if the
/// whole future were revealed right after it. Only the sums are kept, so a sample takes no memory.
/// </summary>
public sealed class OneStepSearch<TScenario>
{
    /// <summary>Bounds the work that is lost when time runs out in the middle of a batch.</summary>
    private const int LargestBatch = 256;

    private readonly int[] _root;
    private readonly int[][] _choices;
    private readonly (IMdp<TScenario> Problem, BudgetMonitor Monitor)[] _threads;
    private readonly double[] _sums;
    private double _weight;

    /// <param name="newProblem">Makes the problem for one thread. Its long work must check the monitor.</param>
    /// <param name="choices">Each is a run of decisions from the root. All but the last must reveal nothing.</param>
    public OneStepSearch(Func<BudgetMonitor, IMdp<TScenario>> newProblem, int[] root, int[][] choices, int threads)
    {
        _root = root;
        _choices = choices;
        _sums = new double[choices.Length];
        _threads = [.. Enumerable.Range(0, Math.Clamp(threads, 1, LargestBatch))
            .Select(_ => new BudgetMonitor(Budget.Unlimited))
            .Select(monitor => (newProblem(monitor), monitor))];
    }

    public int SampleSize { get; private set; }

    public int NextSampleSize => SampleSize + Math.Clamp(SampleSize / 10, 1, LargestBatch);

    public double ValueOf(int choice) => _sums[choice] / _weight;

    /// <summary>Adds all the scenarios, or none if the budget or the stack runs out first.</summary>
    /// <param name="scenarioAt">Takes a number below <paramref name="count"/>, on any thread.</param>
    public bool TryAdd(int count, Func<int, (TScenario Scenario, double Weight)> scenarioAt, Budget budget)
    {
        double[] weights = new double[count];
        double[] values = new double[count * _choices.Length];
        int taken = -1;
        int finished = 0;
        ParallelWork.Run(Math.Min(_threads.Length, count), thread =>
        {
            (IMdp<TScenario> problem, BudgetMonitor monitor) = _threads[thread];
            monitor.Restart(budget);
            int[] state = new int[_root.Length];
            while (monitor.Allows(_root.Length))
            {
                int number = Interlocked.Increment(ref taken);
                if (number >= count)
                {
                    break;
                }

                (TScenario scenario, weights[number]) = scenarioAt(number);
                Span<double> valueOfChoice = values.AsSpan(number * _choices.Length);
                for (int choice = 0; choice < _choices.Length && monitor.Allows(8 * _root.Length); choice++)
                {
                    _root.CopyTo(state, 0);
                    valueOfChoice[choice] = WithHindsight(problem, state, _choices[choice], scenario);
                }

                Interlocked.Add(ref finished, monitor.Stopped ? 0 : 1);
            }
        });
        if (finished < count)
        {
            return false;
        }

        // Summed in the sample's order, so that neither threads nor batches change the rounding.
        for (int number = 0; number < count; number++)
        {
            _weight += weights[number];
            for (int choice = 0; choice < _choices.Length; choice++)
            {
                _sums[choice] += weights[number] * values[(number * _choices.Length) + choice];
            }
        }

        SampleSize += count;
        return true;
    }

    private static double WithHindsight(IMdp<TScenario> problem, Span<int> state, int[] decisions, TScenario scenario)
    {
        double reward = 0;
        foreach (int decision in decisions)
        {
            reward += problem.Advance(state, decision, scenario);
        }

        return reward + problem.OfflineValue(state, scenario);
    }
}
