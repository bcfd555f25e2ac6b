using Amsaa.Benchmarks.Harness;
using Amsaa.Benchmarks.Peers;
using Amsaa.Planning.Comparing;
using Amsaa.Portfolios.Model;

namespace Amsaa.Benchmarks.Sections;

/// <summary>Our version of the paper's figure 2: every planner, and CP-SAT re-planning, on the same futures.</summary>
internal static class FigureTwo
{
    private const int ShortestMs = 31;

    private static readonly string[] PlannerNames = ["amsaa-plus", "amsaa", "one-step", "hc-dp", "b-rtdp", "priority"];
    private static readonly string[] HardCases = ["reg", "cost2", "cost5", "d0.66"];

    public static void Run(Bench bench)
    {
        Contender[] contenders = [.. PlannerNames.Select(Bench.Planner), Replanner.Contender];
        string[] columns = [.. contenders.Select(contender => $"`{contender.Name}`")];
        ContenderRuns[] played = Play(bench, contenders);
        Dictionary<ContenderRuns, Verdict> verdicts = Judge(bench, played);

        Table("Regret", entry => Markdown.Regret(verdicts[entry], decimals: 1));
        Table("Profit less luck", entry => $"{entry.ProfitLessLuck!.Mean:N0}");
        Markdown.Header(["", .. columns]);
        Markdown.Row(["No answer", .. contenders.Select(Fallbacks)]);
        Markdown.Row(["Late", .. contenders.Select(contender => Markdown.Lateness(EntriesOf(contender)))]);
        ReportUpsets(played, verdicts);

        IEnumerable<ContenderRuns> EntriesOf(Contender contender) =>
            played.Where(entry => entry.Contender == contender);

        int Fallbacks(Contender contender) =>
            EntriesOf(contender).SelectMany(entry => entry.Runs).Sum(run => run.Fallbacks);

        void Table(string title, Func<ContenderRuns, string> cell)
        {
            Markdown.Header([title, "ms", .. columns]);
            IEnumerable<IGrouping<(TimeSpan Deadline, string Name), ContenderRuns>> rows =
                played.GroupBy(entry => (entry.Deadline, entry.Portfolio.Name)).OrderBy(row => row.Key);
            foreach (IGrouping<(TimeSpan Deadline, string Name), ContenderRuns> row in rows)
            {
                Markdown.Row([row.Key.Name, row.Key.Deadline.TotalMilliseconds, .. row.Select(cell)]);
            }
        }
    }

    private static ContenderRuns[] Play(Bench bench, Contender[] contenders)
    {
        Portfolio[] portfolios = bench.Reference.RegLike;
        int[] deadlines = bench.WholeGrid ? [ShortestMs, 125, 500, 2000, 8000, 32000] : [ShortestMs, 500];
        IEnumerable<(Portfolio Portfolio, int Ms, int Runs)> cells =
            from ms in deadlines.Reverse()
            from portfolio in portfolios
            where ms == ShortestMs || bench.WholeGrid || HardCases.Contains(portfolio.Name)
            select (portfolio, ms, ms == ShortestMs ? 30 : 10);
        ImmutableArray<ContenderRuns>[] played =
            Bench.OnAllCores(cells, cell => bench.Play(cell.Portfolio, Bench.Ms(cell.Ms), cell.Runs, contenders));
        return [.. played.SelectMany(entries => entries)];
    }

    // One call a portfolio, since the referee's search is most of its time and serves all traces.
    private static Dictionary<ContenderRuns, Verdict> Judge(Bench bench, ContenderRuns[] played)
    {
        return Bench.OnAllCores(played.GroupBy(entry => entry.Portfolio.Name), JudgePortfolio)
            .SelectMany(pairs => pairs)
            .ToDictionary();

        IEnumerable<(ContenderRuns, Verdict)> JudgePortfolio(IEnumerable<ContenderRuns> entries)
        {
            Portfolio portfolio = entries.First().Portfolio;
            return entries.Zip(bench.Reference.Judge("regret", portfolio, [.. entries.Select(entry => entry.Runs)]));
        }
    }

    /// <summary>
    /// Looks for a rival that beats <c>amsaa-plus</c> at 31 ms by more than noise, in paired profit or in regret.
    /// </summary>
    private static void ReportUpsets(ContenderRuns[] played, Dictionary<ContenderRuns, Verdict> verdicts)
    {
        (ContenderRuns Plus, ContenderRuns Rival)[] pairs =
        [
            .. from plus in played
               where plus.Baseline is null && plus.Deadline == Bench.Ms(ShortestMs)
               from rival in played
               where rival.Baseline is not null && rival.Portfolio.Name == plus.Portfolio.Name
               select (plus, rival),
        ];
        Report("profit less luck", (plus, rival) => rival.LeadOver(plus)?.Low > 1e-6);
        Report("regret", (plus, rival) => IsLower(verdicts[rival].Regret, verdicts[plus].Regret));

        void Report(string measure, Func<ContenderRuns, ContenderRuns, bool> isUpset)
        {
            IEnumerable<string> upsets = pairs
                .Where(pair => isUpset(pair.Plus, pair.Rival))
                .Select(pair => Describe(pair.Rival))
                .DefaultIfEmpty("none");
            Markdown.Line(
                $"Significantly better than `amsaa-plus` at {ShortestMs} ms in {measure}, "
                + $"of {pairs.Length} comparisons: {string.Join(", ", upsets)}");
        }
    }

    private static bool IsLower(Figure a, Figure b) =>
        b.Mean - a.Mean > 1e-6 + (1.96 * double.Hypot(a.StandardError, b.StandardError));

    private static string Describe(ContenderRuns entry) =>
        $"{entry.Contender.Name} on {entry.Portfolio.Name} at {entry.Deadline.TotalMilliseconds} ms";
}
