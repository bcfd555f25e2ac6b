using Amsaa.Scheduler.Core.Formats;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>A row for each result. No cell can run as a formula.</summary>
internal static class ComparisonCsv
{
    private static readonly (string Heading, Func<PlannerResult, object?> Value)[] Columns =
    [
        ("file", result => result.File),
        ("portfolio", result => result.Portfolio),
        ("planner", result => result.Planner),
        ("deadlineMs", result => result.DeadlineMs),
        ("runs", result => result.Runs),
        ("meanProfit", result => result.MeanProfit),
        ("profitLessLuck", result => result.ProfitLessLuck?.Mean),
        ("profitLessLuckLow", result => result.ProfitLessLuck?.Low),
        ("profitLessLuckHigh", result => result.ProfitLessLuck?.High),
        ("difference", result => result.Difference?.Mean),
        ("differenceLow", result => result.Difference?.Low),
        ("differenceHigh", result => result.Difference?.High),
        ("decisions", result => result.Decisions),
        ("fallbacks", result => result.Fallbacks),
        ("deadlineMisses", result => result.DeadlineMisses),
        ("error", result => result.Error),
    ];

    public static string Of(ComparisonReport report) =>
        Csv.Headings(Columns.Select(column => column.Heading)) + string.Concat(report.Results.Select(Row));

    private static string Row(PlannerResult result) => Csv.Row(Columns.Select(column => column.Value(result)));
}
