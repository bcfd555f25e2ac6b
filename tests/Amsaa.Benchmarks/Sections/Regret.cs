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
        ContenderRuns[][] played = Bench.OnAllCores(portfolios, PlayAtBothDeadlines);

        // The referee runs afterwards, so that it takes no time from a deadline.
        Verdict[][] verdicts = Bench.OnAllCores(
            played, pair => bench.Reference.Judge("regret", pair[0].Portfolio, pair[0].Runs, pair[1].Runs));
        Markdown.Header("Portfolio", "31 ms", "500 ms");
        foreach ((Portfolio portfolio, Verdict[] pair) in portfolios.Zip(verdicts))
        {
            Markdown.Row([portfolio.Name, .. pair.Select(verdict => Markdown.Regret(verdict, decimals: 3))]);
        }

        Markdown.Row("Mean", Mean(0), Mean(1));
        Markdown.Row("Late decisions", Lateness(0), Lateness(1));

        ContenderRuns[] PlayAtBothDeadlines(Portfolio portfolio) =>
            [bench.Play(portfolio, Bench.Ms(31), 100, plus)[0], bench.Play(portfolio, Bench.Ms(500), 20, plus)[0]];

        string Lateness(int column) => Markdown.Lateness(played.Select(pair => pair[column]));

        string Mean(int column)
        {
            double percent = verdicts
                .Select(pair => pair[column])
                .Where(verdict => verdict.Optimum > 0)
                .Average(verdict => 100 * verdict.Regret.Mean / verdict.Optimum);
            return $"{percent:F3}%";
        }
    }
}
