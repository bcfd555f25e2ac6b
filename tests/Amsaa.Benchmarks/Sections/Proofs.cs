using Amsaa.Benchmarks.Harness;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Benchmarks.Sections;

/// <summary>What <c>decide --deadline 2s</c> proves, on all cores.</summary>
internal static class Proofs
{
    private static readonly PlanSettings TwoSeconds = new() { Deadline = TimeSpan.FromSeconds(2) };

    public static void Run(Bench bench)
    {
        Reference reference = bench.Reference;
        Markdown.Header(
            "Portfolio", "Proved", "Expected profit", "Off the known optimum by", "ms, with two runners-up");
        Portfolio[] withKnownOptimum =
        [
            .. reference.RegLike,
            .. reference.All("features"),
            .. reference.All("clinical-trials").Where(portfolio => portfolio.Projects.Length <= 6),
        ];
        foreach (Portfolio portfolio in withKnownOptimum)
        {
            Decision decision = Bench.Decide(portfolio, TwoSeconds);
            double error = Math.Abs(decision.ExpectedProfit!.Value - reference.OptimumOf(portfolio));
            Markdown.Row(
                portfolio.Name,
                decision.ProvenOptimal,
                $"{decision.ExpectedProfit:N2}",
                $"{error:F4}",
                $"{decision.Elapsed.TotalMilliseconds:F0}");
        }

        Markdown.Header("Generated", "Proved in 2 s", "Median ms");
        (string, Generated)[] kinds =
        [
            ("5 projects, 2 labs", new(5, 2)),
            ("4 projects, every optional field", new(4, 3) { WithFeatures = true }),
            ("4 projects, a clock 5 times as fine", new(4, 2) { Clock = 5 }),
            ("6 projects, 2 labs", new(6, 2)),
        ];
        foreach ((string name, Generated kind) in kinds)
        {
            IEnumerable<Portfolio> portfolios = Enumerable.Range(0, bench.Runs(20)).Select(kind.Draw);
            Decision[] decisions = [.. portfolios.Select(portfolio => Bench.Decide(portfolio, TwoSeconds))];
            int proved = decisions.Count(decision => decision.ProvenOptimal);
            TimeSpan median = decisions.Select(decision => decision.Elapsed).Order().ElementAt(decisions.Length / 2);
            Markdown.Row(name, $"{proved} of {decisions.Length}", $"{median.TotalMilliseconds:F0}");
        }
    }
}
