using System.Diagnostics;
using Amsaa.Benchmarks.Harness;
using Amsaa.Benchmarks.Peers;
using Amsaa.Planning;
using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Benchmarks.Sections;

/// <summary><c>amsaa</c> against the C++ baseline, and its offline solver against CP-SAT, on <c>reg</c>.</summary>
internal static class Speed
{
    public static void Run(Bench bench)
    {
        Portfolio reg = bench.Reference.Named("reg");
        Markdown.Header("Scenarios", "Samples", "C++ baseline, s", "`amsaa`, s", "Times as fast", "On one thread");
        CompareWithBaseline(bench, reg, scenarios: 200, samples: bench.Runs(10));
        CompareWithBaseline(bench, reg, scenarios: 1000, samples: bench.Runs(8));
        CompareOfflineSolvers(new Problem(Situation.AtStart(reg)), bench.Runs(200));

        var settings = new PlanSettings { Planner = "amsaa", Scenarios = 200, Threads = 1 };
        SimulatedRun[] runs = Bench.OnAllCores(
            Enumerable.Range(0, bench.Runs(200)), run => Planners.Simulate(reg, settings, run, CancellationToken.None));
        string regret = Markdown.Regret(bench.Reference.Judge("regret", reg, runs)[0], decimals: 2);
        Markdown.Line($"Regret of `amsaa` at 200 scenarios, over {runs.Length} runs: {regret}");
    }

    private static void CompareWithBaseline(Bench bench, Portfolio reg, int scenarios, int samples)
    {
        double baseline = bench.Reference.BaselineSeconds("reg", scenarios, samples).Average();
        double ours = MeanSeconds(Environment.ProcessorCount);
        double speedUp = baseline / ours;
        double onOneThread = baseline / MeanSeconds(1);
        Markdown.Row(scenarios, samples, $"{baseline:F3}", $"{ours:F3}", $"{speedUp:F1}", $"{onOneThread:F1}");

        double MeanSeconds(int threads)
        {
            var settings = new PlanSettings { Planner = "amsaa", Scenarios = scenarios, Threads = threads };
            return Enumerable.Range(0, samples)
                .Average(seed => Bench.Decide(reg, settings with { Seed = (ulong)seed }).Elapsed.TotalSeconds);
        }
    }

    private static void CompareOfflineSolvers(Problem problem, int count)
    {
        Scenario[] scenarios = [.. Enumerable.Range(0, count).Select(number => Scenario.Draw(problem, 1, number))];
        using var cache = new OfflineCache();
        var mdp = new SchedulingMdp(problem, cache, new BudgetMonitor(Budget.Unlimited));
        int[] root = SchedulingMdp.Root(problem);

        var clock = Stopwatch.StartNew();
        double[] ours = [.. scenarios.Select(scenario => mdp.OfflineValue(root, scenario))];
        double ourMicroseconds = clock.Elapsed.TotalMicroseconds / count;
        DeterministicSchedule.Solution[] theirs =
            [.. scenarios.Select(scenario => DeterministicSchedule.Offline(problem, scenario))];
        double theirMicroseconds = theirs.Average(solution => solution.Seconds) * 1e6;

        int same = ours.Zip(theirs).Count(pair => Math.Abs(pair.First - pair.Second.Value) < 0.01);
        Markdown.Line(
            $"Offline optima equal to CP-SAT's: {same} of {count}. "
            + $"Ours take {ourMicroseconds:F1} µs each and CP-SAT's {theirMicroseconds:N0} µs: "
            + $"{theirMicroseconds / ourMicroseconds:N0} times as fast.");
    }
}
