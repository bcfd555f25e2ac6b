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
        double[] sizes = [.. seconds.Select(time => Enumerable.Range(0, seeds).Average(seed =>
            Bench.Decide(portfolio, new PlanSettings { Planner = "amsaa", Deadline = TimeSpan.FromSeconds(time), Seed = (ulong)seed, Threads = 1 }).Work.Scenarios))];
        (double factor, double power) = Fit.Power(seconds, sizes);
        return $"{factor:F0}·t^{power:F2}";
    }

    private static string StatesPerScenario(Problem problem)
    {
        double[] sizes = [50, 100, 200, 400];
        SamplePolicy[] policies = [.. sizes.Select(size => new SamplePolicy(problem, Draw(problem, 0, (int)size), null))];
        double Slope(Func<SamplePolicy, double> count) => Fit.Line(sizes, [.. policies.Select(count)]).B;
        return $"{Slope(policy => policy.DecisionPoints):F2}, or {Slope(policy => policy.States):F2} with a state after each single start";
    }

    private static string Correlations(Problem problem)
    {
        Scenario[] sample = Draw(problem, 0, 200);
        double[][] values = [.. Enumerable.Range(0, problem.Chains.Length).Select(project => new SamplePolicy(problem, sample, project).Values)];
        double[] correlations = [.. values.SelectMany((a, i) => values.Take(i).Select(b => 200 * a.Covariance(b) / (a.Variance() + b.Variance())))];
        return $"{correlations.Min():F0}% to {correlations.Max():F0}%";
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
                Array.ForEach(sample[search.SampleSize..Math.Min(sample.Length, nextSize(search))], scenario => search.Add(scenario));
                search.Solve((value, _) => Tuple.Create(value([], double.NegativeInfinity)), Budget.Unlimited);
            }

            return clock.Elapsed.TotalSeconds;
        });

        double atOnce = Seconds(_ => int.MaxValue);
        return $"{100 * ((Seconds(search => search.SampleSize + 1) / atOnce) - 1):F0}% slower ({100 * ((Seconds(search => search.NextSampleSize) / atOnce) - 1):F0}% in steps of a tenth)";
    }

    private static Scenario[] Draw(Problem problem, int seed, int count) => [.. Enumerable.Range(0, count).Select(number => Scenario.Draw(problem, (ulong)seed, number))];
}
