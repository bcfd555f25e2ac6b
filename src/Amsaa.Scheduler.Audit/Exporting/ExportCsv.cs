using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Exporting;

/// <summary>A row for each event, to sort and filter in a spreadsheet.</summary>
public static class ExportCsv
{
    private static readonly (string Heading, Func<FoldedEvent, HistoryEntry, object?> Value)[] Columns =
    [
        ("portfolio", (folded, _) => folded.Stored.Portfolio),
        ("version", (folded, _) => folded.Stored.Version),
        ("type", (folded, _) => folded.Stored.Type),
        ("actor", (folded, _) => folded.Stored.Actor),
        ("occurredAt", (folded, _) => StoredTime.Write(folded.Stored.OccurredAt)),
        ("recordedAt", (folded, _) => StoredTime.Write(folded.Stored.RecordedAt)),
        ("project", (folded, _) => EventSubject.ProjectOf(folded)),
        ("task", (folded, _) => TaskOf(folded.Fact)),
        ("lab", (folded, _) => LabOf(folded.Fact)),
        ("sentence", (_, entry) => entry.Sentence),
        ("reason", (_, entry) => entry.Reason),
        ("details", (_, entry) => string.Join(" | ", entry.Details)),
        ("chain", (folded, _) => folded.After is null ? "broken" : "whole"),
        ("hash", (folded, _) => folded.Stored.Hash),
    ];

    public static async Task WriteAsync(IAsyncEnumerable<FoldedEvent> events, Stream output)
    {
        await using var text = new StreamWriter(output, leaveOpen: true);

        // Without a byte-order mark, Excel reads the file in the local code page.
        text.Write('\uFEFF');
        using var csv = new Csv(text);
        csv.WriteHeadings(Columns.Select(column => column.Heading));
        await foreach (FoldedEvent folded in events)
        {
            HistoryEntry entry = HistoryEntry.Of(folded);
            csv.WriteRow(Columns.Select(column => column.Value(folded, entry)));
        }
    }

    private static TaskId? TaskOf(PortfolioEvent? fact) => fact switch
    {
        TaskEvent about => about.Task,
        TaskPinned pin => pin.Task,
        TaskUnpinned unpinned => unpinned.Task,
        LabDown down => down.Lost?.Task,
        _ => null,
    };

    private static LabId? LabOf(PortfolioEvent? fact) => fact switch
    {
        TaskEvent about => about.Lab,
        TaskPinned pin => pin.Lab,
        LabDown down => down.Lab,
        LabUp up => up.Lab,
        _ => null,
    };
}
