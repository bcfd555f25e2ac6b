using Amsaa.Planning.Statistics;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>A comparison in words and rounded numbers, for the terminal and the page.</summary>
internal static class ComparisonTable
{
    public static string[] Headings(ComparisonReport report) =>
        ["Deadline", "Planner", "Expected profit", $"Against {report.Baseline}", "Verdict", "Runs", "No answer", "Late"];

    public static bool IsNumeric(int column) => column is not (1 or 4);

    public static string Title(PlannerResult result) => $"{UserText.Clip(result.Portfolio)} ({UserText.Printable(result.File)})";

    public static string Deadline(double milliseconds) => Durations.Format(TimeSpan.FromMilliseconds(milliseconds));

    public static string[] Cells(ComparisonReport report, PlannerResult result) =>
    [
        Deadline(result.DeadlineMs),
        result.Planner,
        NumberText.Money(result.ProfitLessLuck),
        NumberText.Gain(result.Difference),
        result.Error is not null ? "failed" : result.Planner == report.Baseline ? "baseline" : Verdict(result.Difference),
        $"{result.Runs:N0}",
        $"{result.Fallbacks:N0} of {result.Decisions:N0}",
        $"{result.DeadlineMisses:N0}",
    ];

    public static IEnumerable<string> Warnings(ComparisonReport report) =>
    [
        .. report.Interrupted ? ["The comparison was interrupted, so some runs are missing."] : Array.Empty<string>(),
        .. report.Refused.Select(refused => $"{refused.File} is left out, for {NumberText.Count(refused.Problems.Length, "problem")}. {refused.Problems[0].Cause}"),
        .. report.Results.Where(result => result.Error is not null).Select(result => $"{result.Planner} at {Deadline(result.DeadlineMs)} on {Title(result)}: {result.Error}"),
    ];

    public static IEnumerable<string> Notes(ComparisonReport report) =>
    [
        $"Every planner played the same futures (seed {report.Seed}, {NumberText.Count(report.Threads, "thread")}), and luck is taken out. ± is a 95% interval.",
        $"Where a planner had no answer, {(report.CloseLabs ? "the labs closed" : "the priority rule decided")}. Late counts missed deadlines.",
    ];

    public static void Write(IAnsiConsole console, ComparisonReport report)
    {
        foreach (IGrouping<string, PlannerResult> portfolio in report.Results.GroupBy(result => result.File))
        {
            console.Say(Title(portfolio.First()), Terminal.Bold);
            Table table = Terminal.NewTable(Headings(report));
            foreach ((int number, TableColumn column) in table.Columns.Index())
            {
                column.Alignment = IsNumeric(number) ? Justify.Right : Justify.Left;
            }

            console.Write(portfolio.Aggregate(table, (rows, result) => rows.AddPlainRow(Cells(report, result))));
        }

        foreach (string note in Notes(report))
        {
            console.Say(note, Color.Grey);
        }

        foreach (string warning in Warnings(report))
        {
            console.Say(warning, Color.Yellow);
        }
    }

    private static string Verdict(Interval? difference) => difference switch
    {
        null or { Low: null } => "too few runs",
        { Low: > 0 } => "better",
        { High: < 0 } => "worse",
        { Low: 0, High: 0 } => "same",
        _ => "unclear",
    };
}
