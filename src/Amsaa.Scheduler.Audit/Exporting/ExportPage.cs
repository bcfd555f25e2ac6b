using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Rules;

namespace Amsaa.Scheduler.Audit.Exporting;

/// <summary>The report for printing: whether the chain is whole, the state at its end, and every event in a sentence.</summary>
public static class ExportPage
{
    private const string Style = """
        body { max-width: 76rem; }
        h1 { overflow-wrap: anywhere; }
        h2 { break-after: avoid; }
        table { font-size: .87em; }
        td { vertical-align: top; overflow-wrap: anywhere; }
        tr { break-inside: avoid; }
        td p { color: inherit; margin: 0; }
        td p + p, code { color: #4a5565; }
        .state td:nth-child(n+5):not(:nth-child(7)), .state td:nth-child(2), .history td:not(:nth-child(4)) { white-space: nowrap; }
        .state :is(td, th):nth-child(n+8) { text-align: right; }
        .broken { background: #fdf6ec; }
        @page { size: landscape; margin: 14mm 12mm; @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 9pt system-ui, sans-serif; } }
        @media print { body { font-size: 10pt; margin: 0; padding: 0; max-width: none; } }
        """;

    private const int HashDigits = 12;

    public static async Task WriteAsync(string portfolio, LogReplay walk, DateTimeOffset now, Stream output, CancellationToken cancellation)
    {
        // The verdict belongs on the first page, but is known only after the last event.
        await using FileStream rows = new(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
        await using (var history = new StreamWriter(rows, leaveOpen: true))
        {
            await foreach (FoldedEvent step in walk.AllStepsAsync(cancellation))
            {
                history.Write(Row(step));
            }
        }

        await using var page = new StreamWriter(output, leaveOpen: true);
        foreach (string line in Front(portfolio, walk, now))
        {
            page.Write(line + "\n");
        }

        page.Flush();
        rows.Position = 0;
        await rows.CopyToAsync(output, cancellation);
        page.Write($"</table>\n{Paragraph($"End of the report: {NumberText.Count(walk.Events, "event")}.")}\n</html>\n");
    }

    private static IEnumerable<string> Front(string portfolio, LogReplay walk, DateTimeOffset now)
    {
        yield return Html.Opening($"Audit trail of {portfolio}", Style);
        yield return Paragraph($"Exported at {ReportedTimes.Show(now)} by Amsaa Scheduler {typeof(ExportPage).Assembly.GetName().Version?.ToString(3)}. Times are in UTC.");
        yield return walk.Warning is { } warning
            ? $"<p class=\"warning\"><strong>{Html.Text(warning)}</strong></p>"
            : Paragraph($"The hash chain of all {NumberText.Count(walk.Events, "event")} is whole. That does not show a cut tail or a rewritten log: for those, run amsaa verify with the published heads.");
        if (walk.LastWhole is { After: { } state } last)
        {
            yield return $"<p>The hash of version {last.Stored.Version} is <code>{Html.Text(last.Stored.Hash)}</code>.</p>";
            yield return $"<h2>{Html.Text(StateTable.Title("State", state))}</h2>";
            yield return string.Concat(StateTable.Notes(state).Select(Paragraph));
            yield return Table("state", StateTable.Headings);
            foreach (string[] cells in StateTable.Rows(state))
            {
                yield return $"<tr>{string.Concat(cells.Select(cell => $"<td>{Html.Text(cell)}</td>"))}</tr>";
            }

            yield return "</table>";
        }

        yield return "<h2>History</h2>";
        yield return Table("history", ["Version", "Recorded", "Happened, if at another time", "Who, what and why", "Hash"]);
    }

    private static string Row(FoldedEvent step)
    {
        HistoryEntry entry = HistoryEntry.Of(step);
        string recorded = ReportedTimes.Show(entry.RecordedAt), occurred = ReportedTimes.Show(entry.OccurredAt), hash = step.Stored.Hash;
        return $"<tr{(step.After is null ? " class=\"broken\"" : "")}><td>{entry.Version}</td><td>{recorded}</td><td>{(occurred == recorded ? "" : occurred)}</td>"
            + $"<td>{Paragraph(entry.Sentence)}{(entry.Reason is { } reason ? Paragraph($"Reason: {reason}") : "")}{string.Concat(entry.Details.Select(Paragraph))}</td>"
            + $"<td>{(step.After is null ? "<strong>not proven</strong>" : $"<code>{hash[..HashDigits]}</code>")}</td></tr>\n";
    }

    private static string Table(string name, string[] headings) => $"<table class=\"{name}\"><thead><tr>{string.Concat(headings.Select(heading => $"<th>{heading}</th>"))}</tr></thead>";

    private static string Paragraph(string text) => $"<p>{Html.Text(text)}</p>";
}
