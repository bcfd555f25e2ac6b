using Amsaa.Benchmarks.Harness;
using Amsaa.Benchmarks.Peers;
using Amsaa.Planning.Comparing;
using Amsaa.Portfolios.Model;

namespace Amsaa.Benchmarks.Sections;

/// <summary>Our version of the paper's figure 2: every planner, and CP-SAT re-planning, on the same futures.</summary>
internal static class FigureTwo
{
    private static readonly string[] HardCases = ["reg", "cost2", "cost5", "d0.66"];

    public static void Run(Bench bench)
    {
        Contender[] contenders = [.. "amsaa-plus amsaa one-step hc-dp b-rtdp priority".Split(' ').Select(Bench.Planner), Replanner.Contender];
        Portfolio[] portfolios = bench.Reference.RegLike;
        int[] deadlines = bench.WholeGrid ? [31, 125, 500, 2000, 8000, 32000] : [31, 500];
        var cells = from ms in deadlines.Reverse()
                    from portfolio in portfolios
                    where ms == 31 || bench.WholeGrid || HardCases.Contains(portfolio.Name)
                    select (Portfolio: portfolio, Ms: ms);
        ContenderRuns[] played = [.. Bench.OnAllCores(cells, cell => bench.Play(cell.Portfolio, Bench.Ms(cell.Ms), cell.Ms == 31 ? 30 : 10, contenders)).SelectMany(entries => entries)];

        // One call a portfolio, since the referee's search is most of its time and serves all traces.
        Dictionary<ContenderRuns, Verdict> verdicts = Bench.OnAllCores(
            played.GroupBy(entry => entry.Portfolio.Name),
            entries => entries.Zip(bench.Reference.Judge("regret", entries.First().Portfolio, [.. entries.Select(entry => entry.Runs)])))
            .SelectMany(pairs => pairs).ToDictionary();
        var rows = played.GroupBy(entry => (entry.Deadline, entry.Portfolio.Name)).OrderBy(row => row.Key).ToList();

        void Table(string title, Func<ContenderRuns, string> cell)
        {
            Markdown.Header([title, "ms", .. contenders.Select(contender => $"`{contender.Name}`")]);
            rows.ForEach(row => Markdown.Row([row.Key.Name, row.Key.Deadline.TotalMilliseconds, .. row.Select(cell)]));
        }

        Table("Regret", entry => Markdown.Share(verdicts[entry].Regret.Mean, verdicts[entry].Regret.StandardError, verdicts[entry].Optimum, 1));
        Table("Profit less luck", entry => $"{entry.ProfitLessLuck!.Mean:N0}");
        Markdown.Header(["", .. contenders.Select(contender => $"`{contender.Name}`")]);
        IEnumerable<ContenderRuns> Of(Contender contender) => played.Where(entry => entry.Contender == contender);
        Markdown.Row(["No answer", .. contenders.Select(contender => Of(contender).SelectMany(entry => entry.Runs).Sum(run => run.Fallbacks))]);
        Markdown.Row(["Late", .. contenders.Select(contender => Markdown.Lateness(Of(contender)))]);
        ReportUpsets(played, verdicts);
    }

    /// <summary>Looks for a rival that beats <c>amsaa-plus</c> at 31 ms by more than noise, in paired profit or in regret.</summary>
    private static void ReportUpsets(ContenderRuns[] played, Dictionary<ContenderRuns, Verdict> verdicts)
    {
        var pairs = (from plus in played
                     where plus.Baseline is null && plus.Deadline == Bench.Ms(31)
                     from rival in played
                     where rival.Baseline is not null && rival.Portfolio.Name == plus.Portfolio.Name
                     select (Plus: plus, Rival: rival)).ToList();
        static bool IsLower(Figure a, Figure b) => b.Mean - a.Mean > 1e-6 + (1.96 * double.Hypot(a.StandardError, b.StandardError));
        void Report(string measure, Func<(ContenderRuns Plus, ContenderRuns Rival), bool> isUpset) => Markdown.Line(
            $"Significantly better than `amsaa-plus` at 31 ms in {measure}, of {pairs.Count} comparisons: "
            + string.Join(", ", pairs.Where(isUpset).Select(pair => $"{pair.Rival.Contender.Name} on {pair.Rival.Portfolio.Name} at {pair.Rival.Deadline.TotalMilliseconds} ms").DefaultIfEmpty("none")));

        Report("profit less luck", pair => pair.Rival.LeadOver(pair.Plus)?.Low > 1e-6);
        Report("regret", pair => IsLower(verdicts[pair.Rival].Regret, verdicts[pair.Plus].Regret));
    }
}
