using System.Diagnostics;
using Amsaa.Benchmarks.Harness;
using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Amsaa.Benchmarks.Sections;

/// <summary>The four things that the paper measures about Amsaa itself, on <c>reg</c> and one thread.</summary>
internal static class PaperFacts
{
    public static void Run(Bench bench)
    {
        Portfolio reg = bench.Reference.Named("reg");
        var problem = new Problem(Situation.AtStart(reg));
        Markdown.Header("Measure", "Paper", "Ours");
        Markdown.Row("Sample size after t seconds", "105·t^0.61", SampleGrowth(reg, bench.Runs(3)));
        Markdown.Row("Reachable states a scenario", "1.96", StatesPerScenario(problem));
        Markdown.Row("Correlation between first decisions", "94% to 99%", Correlations(problem));
        Markdown.Row("Adding 500 scenarios one by one", "20% slower", CostOfSteps(problem, bench.Runs(3)));
    }

    private static string SampleGrowth(Portfolio portfolio, int seeds)
    {
        double[] seconds = [0.031, 0.125, 0.5, 2, 8];
        double[] sizes = [.. seconds.Select(time => Enumerable.Range(0, seeds).Average(seed => Size(time, seed)))];
        (double factor, double power) = Fit.Power(seconds, sizes);
        return $"{factor:F0}·t^{power:F2}";

        int Size(double time, int seed)
        {
            var settings = new PlanSettings
            {
                Planner = "amsaa",
                Deadline = TimeSpan.FromSeconds(time),
                Seed = (ulong)seed,
                Threads = 1,
            };
            return Bench.Decide(portfolio, settings).Work.Scenarios;
        }
    }

    private static string StatesPerScenario(Problem problem)
    {
        double[] sizes = [50, 100, 200, 400];
        SamplePolicy[] policies =
            [.. sizes.Select(size => new SamplePolicy(problem, Draw(problem, 0, (int)size), null))];
        double decisionPoints = Slope(policy => policy.DecisionPoints);
        double states = Slope(policy => policy.States);
        return $"{decisionPoints:F2}, or {states:F2} with a state after each single start";

        double Slope(Func<SamplePolicy, double> count) => Fit.Line(sizes, [.. policies.Select(count)]).B;
    }

    private static string Correlations(Problem problem)
    {
        Scenario[] sample = Draw(problem, 0, 200);
        IEnumerable<int> firstDecisions = Enumerable.Range(0, problem.Chains.Length);
        double[][] values = [.. firstDecisions.Select(first => new SamplePolicy(problem, sample, first).Values)];
        double[] correlations = [.. values.SelectMany((a, i) => values.Take(i).Select(b => Percent(a, b)))];
        return $"{correlations.Min():F0}% to {correlations.Max():F0}%";

        static double Percent(double[] a, double[] b) => 200 * a.Covariance(b) / (a.Variance() + b.Variance());
    }

    private static string CostOfSteps(Problem problem, int seeds)
    {
        double Seconds(Func<AmsaaSearch<Scenario>, int> nextSize) => Enumerable.Range(0, seeds).Sum(seed =>
        {
            Scenario[] sample = Draw(problem, seed, 500);
            var clock = Stopwatch.StartNew();
            using var cache = new OfflineCache();
            using AmsaaSearch<Scenario> search = SamplePolicy.NewSearch(problem, cache, SchedulingMdp.Root(problem));
            while (search.SampleSize < sample.Length)
            {
                int size = Math.Min(sample.Length, nextSize(search));
                Array.ForEach(sample[search.SampleSize..size], scenario => search.Add(scenario));
                search.Solve((value, _) => Tuple.Create(value([], double.NegativeInfinity)), Budget.Unlimited);
            }

            return clock.Elapsed.TotalSeconds;
        });

        double atOnce = Seconds(_ => int.MaxValue);
        double oneByOne = Seconds(search => search.SampleSize + 1) / atOnce;
        double inSteps = Seconds(search => search.NextSampleSize) / atOnce;
        return $"{100 * (oneByOne - 1):F0}% slower ({100 * (inSteps - 1):F0}% in steps of a tenth)";
    }

    private static Scenario[] Draw(Problem problem, int seed, int count) =>
        [.. Enumerable.Range(0, count).Select(number => Scenario.Draw(problem, (ulong)seed, number))];
}
