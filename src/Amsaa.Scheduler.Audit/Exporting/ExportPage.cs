using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;

namespace Amsaa.Scheduler.Audit.Exporting;

/// <summary>The page for printing: whether the chain is whole, the last state, and every event in a sentence.</summary>
public static class ExportPage
{
    private const string Style =
        "body { max-width: 76rem; }\n"
        + "h1 { overflow-wrap: anywhere; }\n"
        + "h2 { break-after: avoid; }\n"
        + "table { font-size: .87em; }\n"
        + "td { vertical-align: top; overflow-wrap: anywhere; }\n"
        + "tr { break-inside: avoid; }\n"
        + "td p { color: inherit; margin: 0; }\n"
        + "td p + p, code { color: #4a5565; }\n"
        + ".state td:nth-child(n+5):not(:nth-child(7)), .state td:nth-child(2), .history td:not(:nth-child(4)) "
        + "{ white-space: nowrap; }\n"
        + ".state :is(td, th):nth-child(n+8) { text-align: right; }\n"
        + ".broken { background: #fdf6ec; }\n"
        + "@page { size: landscape; margin: 14mm 12mm; @bottom-right { "
        + "content: \"Page \" counter(page) \" of \" counter(pages); font: 9pt system-ui, sans-serif; } }\n"
        + "@media print { body { font-size: 10pt; margin: 0; padding: 0; max-width: none; } }";

    private const int HashDigits = 12;

    public static async Task WriteAsync(
        string portfolio, LogReplay replay, DateTimeOffset now, Stream output, CancellationToken cancellation)
    {
        // The verdict belongs on the first page, but is known only after the last event. So the rows wait in a file.
        await using FileStream rows = TemporaryFile.Create();
        await using (var history = new StreamWriter(rows, leaveOpen: true))
        {
            await foreach (FoldedEvent folded in replay.AllEventsAsync(cancellation))
            {
                history.Write(HistoryRow(folded));
            }
        }

        await using var page = new StreamWriter(output, leaveOpen: true);
        foreach (string line in LinesBeforeHistory(portfolio, replay, now))
        {
            page.Write(line + "\n");
        }

        page.Flush();
        rows.Position = 0;
        await rows.CopyToAsync(output, cancellation);
        string end = Paragraph($"End of the report: {NumberText.Count(replay.Events, "event")}.");
        page.Write($"</table>\n{end}\n</html>\n");
    }

    private static IEnumerable<string> LinesBeforeHistory(string portfolio, LogReplay replay, DateTimeOffset now)
    {
        yield return Html.Opening($"Audit trail of {portfolio}", Style);
        yield return Paragraph(
            $"Exported at {ReportedTimes.Show(now)} by Amsaa Scheduler {Releases.Current}. Times are in UTC.");
        yield return replay.Warning is { } warning
            ? $"<p class=\"warning\"><strong>{Html.Text(warning)}</strong></p>"
            : Paragraph($"The hash chain of all {NumberText.Count(replay.Events, "event")} is whole. That does not "
                + "show a cut tail or a rewritten log: for those, run amsaa verify with the published heads.");
        if (replay.LastWhole is { After: { } state, Stored: var last })
        {
            yield return $"<p>The hash of version {last.Version} is <code>{Html.Text(last.Hash)}</code>.</p>";
            yield return $"<h2>{Html.Text(StateTable.Title("State", state))}</h2>";
            yield return string.Concat(StateTable.Notes(state).Select(Paragraph));
            yield return TableStart("state", StateTable.Headings);
            foreach (string[] cells in StateTable.Rows(state))
            {
                yield return $"<tr>{Cells("td", cells.Select(Html.Text))}</tr>";
            }

            yield return "</table>";
        }

        yield return "<h2>History</h2>";
        yield return TableStart(
            "history", ["Version", "Recorded", "Happened, if at another time", "Who, what and why", "Hash"]);
    }

    private static string HistoryRow(FoldedEvent folded)
    {
        HistoryEntry entry = HistoryEntry.Of(folded);
        string recorded = ReportedTimes.Show(entry.RecordedAt);
        string occurred = ReportedTimes.Show(entry.OccurredAt);
        string reason = entry.Reason is null ? "" : Paragraph($"Reason: {entry.Reason}");
        bool isProven = folded.After is not null;
        string[] cells =
        [
            $"{entry.Version}",
            recorded,
            occurred == recorded ? "" : occurred,
            Paragraph(entry.Sentence) + reason + string.Concat(entry.Details.Select(Paragraph)),
            isProven ? $"<code>{folded.Stored.Hash[..HashDigits]}</code>" : "<strong>not proven</strong>",
        ];
        return $"{(isProven ? "<tr>" : "<tr class=\"broken\">")}{Cells("td", cells)}</tr>\n";
    }

    private static string TableStart(string name, string[] headings) =>
        $"<table class=\"{name}\"><thead><tr>{Cells("th", headings)}</tr></thead>";

    private static string Cells(string tag, IEnumerable<string> markup) =>
        string.Concat(markup.Select(cell => $"<{tag}>{cell}</{tag}>"));

    private static string Paragraph(string text) => $"<p>{Html.Text(text)}</p>";
}
