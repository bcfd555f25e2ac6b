using Amsaa.Planning;
using Amsaa.Planning.Comparing;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Benchmarks.Harness;

/// <summary>What every section works with.</summary>
internal sealed record Bench(Reference Reference, double Effort, bool WholeGrid)
{
    public static Decision Decide(Portfolio portfolio, PlanSettings settings) =>
        Planners.Decide(Situation.AtStart(portfolio), settings, CancellationToken.None);

    public static Contender Planner(string name) => Contender.Planner(name, CancellationToken.None);

    public static TimeSpan Ms(double milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    /// <summary>Works on one item a core, and keeps their order.</summary>
    public static TResult[] OnAllCores<T, TResult>(IEnumerable<T> items, Func<T, TResult> work)
    {
        T[] all = [.. items];
        var results = new TResult[all.Length];
        int taken = -1;
        Task.WaitAll(Enumerable.Range(0, Environment.ProcessorCount)
            .Select(_ => Task.Factory.StartNew(WorkUntilNoneIsLeft, TaskCreationOptions.LongRunning)));
        return results;

        void WorkUntilNoneIsLeft()
        {
            int next = Interlocked.Increment(ref taken);
            while (next < all.Length)
            {
                results[next] = work(all[next]);
                next = Interlocked.Increment(ref taken);
            }
        }
    }

    public int Runs(int usual) => Math.Max(2, (int)(usual * Effort));

    /// <summary>Plays the contenders through the same futures, each decision on one thread.</summary>
    public ImmutableArray<ContenderRuns> Play(
        Portfolio portfolio, TimeSpan deadline, int usualRuns, params Contender[] contenders)
    {
        var settings = new PlanSettings { Threads = 1, Seed = 1 };
        var plan = new ComparisonPlan([portfolio], [.. contenders], [deadline], Runs(usualRuns), settings);
        using var comparison = new Comparison(plan);
        while (comparison.RunsLeft > 0)
        {
            comparison.PlayNext(CancellationToken.None);
        }

        Console.Error.WriteLine($"played {portfolio.Name} at {deadline.TotalMilliseconds} ms");
        if (comparison.Entries.FirstOrDefault(entry => entry.Failure is not null) is { } failed)
        {
            throw new InvalidOperationException($"{failed.Contender.Name} on {portfolio.Name}: {failed.Failure}");
        }

        return comparison.Entries;
    }
}
