using Amsaa.Benchmarks.Harness;
using Amsaa.Planning.Comparing;
using Amsaa.Portfolios.Model;

namespace Amsaa.Benchmarks.Sections;

/// <summary>The referee's regret of <c>amsaa-plus</c> over whole runs.</summary>
internal static class Regret
{
    public static void Run(Bench bench)
    {
        Table(bench, [.. bench.Reference.All("features"), .. bench.Reference.RegLike]);
        Table(bench,
        [
            .. Enumerable.Range(0, 4).Select(new Generated(5, 2).Draw),
            new Generated(4, 3) { WithFeatures = true }.Draw(0),
            new Generated(4, 2) { Clock = 5 }.Draw(0),
        ]);
    }

    private static void Table(Bench bench, Portfolio[] portfolios)
    {
        Contender plus = Bench.Planner("amsaa-plus");
        ContenderRuns[][] played = Bench.OnAllCores(portfolios, portfolio =>
            (ContenderRuns[])[bench.Play(portfolio, Bench.Ms(31), 100, plus)[0], bench.Play(portfolio, Bench.Ms(500), 20, plus)[0]]);

        // The referee runs afterwards, so that it takes no time from a deadline.
        Verdict[][] verdicts = Bench.OnAllCores(played, entries => bench.Reference.Judge("regret", entries[0].Portfolio, entries[0].Runs, entries[1].Runs));
        Markdown.Header("Portfolio", "31 ms", "500 ms");
        foreach ((Portfolio portfolio, Verdict[] pair) in portfolios.Zip(verdicts))
        {
            Markdown.Row([portfolio.Name, .. pair.Select(verdict => Markdown.Share(verdict.Regret.Mean, verdict.Regret.StandardError, verdict.Optimum, 3))]);
        }

        string Mean(int column) => $"{verdicts.Select(pair => pair[column]).Where(v => v.Optimum > 0).Average(v => 100 * v.Regret.Mean / v.Optimum):F3}%";
        Markdown.Row("Mean", Mean(0), Mean(1));
        Markdown.Row("Late decisions", Markdown.Lateness(played.Select(pair => pair[0])), Markdown.Lateness(played.Select(pair => pair[1])));
    }
}
