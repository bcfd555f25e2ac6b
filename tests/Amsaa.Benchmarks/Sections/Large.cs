using Amsaa.Benchmarks.Harness;
using Amsaa.Planning.Comparing;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Statistics;
using Amsaa.Portfolios.Model;

namespace Amsaa.Benchmarks.Sections;

/// <summary>
/// <c>amsaa-plus</c> at 125 ms where nobody knows the optimum, against its own bound and the priority rule.
/// </summary>
internal static class Large
{
    public static void Run(Bench bench)
    {
        (Portfolio Portfolio, int Runs)[] cases =
        [
            (bench.Reference.Named("large-20"), 60),
            (bench.Reference.Named("large-60"), 10),
            (bench.Reference.Named("large-200"), 5),
            (new Generated(40, 9) { WithFeatures = true }.Draw(0), 8),
            (bench.Reference.Named("drugs-25"), 30),
            (bench.Reference.Named("drugs-15"), 40),
            (bench.Reference.Named("drugs-10"), 50),
        ];
        Contender[] contenders = [Bench.Planner("amsaa-plus"), Bench.Planner("priority")];
        ImmutableArray<ContenderRuns>[] played =
            Bench.OnAllCores(cases, item => bench.Play(item.Portfolio, Bench.Ms(125), item.Runs, contenders));

        Markdown.Header(
            "Portfolio", "Bound at 125 ms", "Bound at 1 s", "Runs", "Profit less luck, of that",
            "With the referee's luck", "Lead over `priority`", "Late");
        foreach (ImmutableArray<ContenderRuns> entries in played)
        {
            ContenderRuns plus = entries[0];
            Portfolio portfolio = plus.Portfolio;
            double bound = BoundAt(portfolio, ms: 1000);
            var own = Estimate.Of(ProfitsLessLuck(plus));
            var lead = Estimate.Of(ProfitsLessLuck(plus).Zip(ProfitsLessLuck(entries[1]), (a, b) => a - b));
            Figure referees = bench.Reference.Judge("check", portfolio, plus.Runs)[0].ProfitLessLuck;
            Markdown.Row(
                portfolio.Name,
                $"{BoundAt(portfolio, ms: 125):N0}",
                $"{bound:N0}",
                own.Count,
                Markdown.Share(own.Mean, own.StandardError, bound),
                Markdown.Share(referees.Mean, referees.StandardError, bound, 1),
                Markdown.Share(lead.Mean, lead.StandardError, bound),
                Markdown.Lateness([plus]));
        }
    }

    private static double BoundAt(Portfolio portfolio, int ms) =>
        Bench.Decide(portfolio, new PlanSettings { Deadline = Bench.Ms(ms) }).UpperBound!.Value;

    private static IEnumerable<double> ProfitsLessLuck(ContenderRuns entry) =>
        entry.Runs.Select(run => run.Profit - run.Luck);
}
