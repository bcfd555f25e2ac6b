using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>A comparison in words and rounded numbers, for the terminal and the page.</summary>
internal static class ComparisonTable
{
    public static readonly int[] NumericColumns = [0, 2, 3, 5, 6, 7];

    public static string[] Headings(ComparisonReport report) =>
    [
        "Deadline", "Planner", "Expected profit", $"Against {report.Baseline}", "Verdict", "Runs", "No answer", "Late",
    ];

    public static string Title(PlannerResult result) =>
        $"{UserText.Clip(result.Portfolio)} ({UserText.Printable(result.File)})";

    public static string Deadline(double milliseconds) => Durations.Format(TimeSpan.FromMilliseconds(milliseconds));

    public static string[] Cells(ComparisonReport report, PlannerResult result) =>
    [
        Deadline(result.DeadlineMs),
        result.Planner,
        NumberText.Money(result.ProfitLessLuck),
        NumberText.Gain(result.Difference),
        Verdict(report, result),
        $"{result.Runs:N0}",
        $"{result.Fallbacks:N0} of {result.Decisions:N0}",
        $"{result.DeadlineMisses:N0}",
    ];

    public static IEnumerable<string> Warnings(ComparisonReport report)
    {
        if (report.Interrupted)
        {
            yield return "The comparison was interrupted, so some runs are missing.";
        }

        foreach (RefusedFile refused in report.Refused)
        {
            string problems = NumberText.Count(refused.Problems.Length, "problem");
            yield return $"{refused.File} is left out, for {problems}. {refused.Problems[0].Cause}";
        }

        foreach (PlannerResult failed in report.Results.Where(result => result.Error is not null))
        {
            yield return $"{failed.Planner} at {Deadline(failed.DeadlineMs)} on {Title(failed)}: {failed.Error}";
        }
    }

    public static IEnumerable<string> Notes(ComparisonReport report)
    {
        string settings = $"seed {report.Seed}, {NumberText.Count(report.Threads, "thread")}";
        yield return $"Every planner played the same futures ({settings}), and luck is taken out. ± is a 95% interval.";
        string fallback = report.CloseLabs ? "the labs closed" : "the priority rule decided";
        yield return $"Where a planner had no answer, {fallback}. Late counts missed deadlines.";
    }

    public static void Write(ComparisonReport report)
    {
        foreach (IGrouping<string, PlannerResult> results in report.Results.GroupBy(result => result.File))
        {
            Terminal.Heading(Title(results.First()));
            Terminal.WriteTable(Headings(report), results.Select(result => Cells(report, result)), NumericColumns);
        }

        Terminal.Out.SayEach(Notes(report), Color.Grey);
        Terminal.Out.SayEach(Warnings(report), Color.Yellow);
    }

    private static string Verdict(ComparisonReport report, PlannerResult result) => result.Difference switch
    {
        _ when result.Error is not null => "failed",
        _ when result.Planner == report.Baseline => "baseline",
        null or { Low: null } => "too few runs",
        { Low: > 0 } => "better",
        { High: < 0 } => "worse",
        { Low: 0, High: 0 } => "same",
        _ => "unclear",
    };
}
