using Amsaa.Scheduler.Core.Formats;
using static System.Net.WebUtility;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>One HTML page that needs no other file, runs no script and loads nothing.</summary>
internal static class ComparisonPage
{
    private const string Style = """
        section { break-inside: avoid; overflow-x: auto; }
        svg { display: block; width: 100%; min-width: 36rem; }
        th, td { white-space: nowrap; }
        tbody { border-top: 2px solid #9aa4b1; }
        """;

    public static string Of(ComparisonReport report) => $"""
        {Html.Opening("Planners compared", Style)}
        {Lines(ComparisonTable.Notes(report), note => $"<p>{HtmlEncode(note)}</p>")}
        {Lines(ComparisonTable.Warnings(report), warning => $"<p class=\"warning\">{Html.Text(warning)}</p>")}
        {Lines(report.Results.GroupBy(result => result.File), results => Section(report, [.. results]))}
        </html>

        """;

    private static string Section(ComparisonReport report, PlannerResult[] results) => $"""
        <section>
        <h2>{HtmlEncode(ComparisonTable.Title(results[0]))}</h2>
        {(results.Any(result => result.Runs > 0) ? ProfitPlot.Draw(results) : "<p>No run has finished.</p>")}
        <table>
        <thead>{Row("th", ComparisonTable.Headings(report))}</thead>
        {Lines(results.GroupBy(result => result.DeadlineMs), sameDeadline => Body(report, sameDeadline))}
        </table>
        </section>
        """;

    private static string Body(ComparisonReport report, IEnumerable<PlannerResult> results) =>
        $"<tbody>{Lines(results, result => Row("td", ComparisonTable.Cells(report, result)))}</tbody>";

    private static string Row(string tag, string[] cells)
    {
        return $"<tr>{string.Concat(cells.Select(Cell))}</tr>";

        string Cell(string text, int column)
        {
            string alignment = ComparisonTable.NumericColumns.Contains(column) ? " class=\"number\"" : "";
            return $"<{tag}{alignment}>{HtmlEncode(text)}</{tag}>";
        }
    }

    private static string Lines<T>(IEnumerable<T> items, Func<T, string> line) => string.Join('\n', items.Select(line));
}
