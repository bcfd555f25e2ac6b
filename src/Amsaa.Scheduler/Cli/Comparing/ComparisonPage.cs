using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;
using static System.Net.WebUtility;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>One HTML page that needs no other file, runs no script and loads nothing.</summary>
internal static class ComparisonPage
{
    private const string Style = """
        section { break-inside: avoid; overflow-x: auto; }
        svg { display: block; width: 100%; min-width: 36rem; font-size: 13px; }
        th, td { white-space: nowrap; }
        tbody { border-top: 2px solid #9aa4b1; }
        """;

    public static string Of(ComparisonReport report) => $"""
        {Html.Opening("Planners compared", Style)}
        {Lines(ComparisonTable.Notes(report).Select(note => $"<p>{HtmlEncode(note)}</p>"))}
        {Lines(ComparisonTable.Warnings(report).Select(warning => $"<p class=\"warning\">{HtmlEncode(UserText.Printable(warning))}</p>"))}
        {Lines(report.Results.GroupBy(result => result.File).Select(portfolio => Section(report, [.. portfolio])))}
        </html>

        """;

    private static string Section(ComparisonReport report, PlannerResult[] results) => $"""
        <section>
        <h2>{HtmlEncode(ComparisonTable.Title(results[0]))}</h2>
        {(results.Any(result => result.Runs > 0) ? new ProfitPlot(results).Draw() : "<p>No run has finished.</p>")}
        <table>
        <thead>{Row("th", ComparisonTable.Headings(report))}</thead>
        {Lines(results.GroupBy(result => result.DeadlineMs).Select(rows => $"<tbody>{Lines(rows.Select(row => Row("td", ComparisonTable.Cells(report, row))))}</tbody>"))}
        </table>
        </section>
        """;

    private static string Row(string tag, string[] cells) =>
        $"<tr>{string.Concat(cells.Select((cell, column) => $"<{tag}{(ComparisonTable.IsNumeric(column) ? " class=\"number\"" : "")}>{HtmlEncode(cell)}</{tag}>"))}</tr>";

    private static string Lines(IEnumerable<string> lines) => string.Join('\n', lines);
}
