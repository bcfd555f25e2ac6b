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
        ("portfolio", (step, _) => step.Stored.Portfolio),
        ("version", (step, _) => step.Stored.Version),
        ("type", (step, _) => step.Stored.Type),
        ("actor", (step, _) => step.Stored.Actor),
        ("occurredAt", (step, _) => StoredTime.Write(step.Stored.OccurredAt)),
        ("recordedAt", (step, _) => StoredTime.Write(step.Stored.RecordedAt)),
        ("project", (step, _) => EventSubject.ProjectOf(step)),
        ("task", (step, _) => step.Fact switch { TaskEvent fact => fact.Task, TaskPinned fact => fact.Task, TaskUnpinned fact => fact.Task, LabDown fact => fact.Lost?.Task, _ => null }),
        ("lab", (step, _) => step.Fact switch { TaskEvent fact => fact.Lab, TaskPinned fact => fact.Lab, LabDown fact => fact.Lab, LabUp fact => fact.Lab, _ => null }),
        ("sentence", (_, entry) => entry.Sentence),
        ("reason", (_, entry) => entry.Reason),
        ("details", (_, entry) => string.Join(" | ", entry.Details)),
        ("chain", (step, _) => step.After is null ? "broken" : "whole"),
        ("hash", (step, _) => step.Stored.Hash),
    ];

    public static async Task WriteAsync(IAsyncEnumerable<FoldedEvent> steps, Stream output)
    {
        await using var csv = new StreamWriter(output, leaveOpen: true);

        // Without the mark, Excel reads the file in the local code page.
        csv.Write("\uFEFF" + Csv.Headings(Columns.Select(column => column.Heading)));
        await foreach (FoldedEvent step in steps)
        {
            HistoryEntry entry = HistoryEntry.Of(step);
            csv.Write(Csv.Row(Columns.Select(column => column.Value(step, entry))));
        }
    }
}
