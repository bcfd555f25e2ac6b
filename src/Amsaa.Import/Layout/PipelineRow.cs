using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>A row that holds a project's data, with the names that were carried down to it.</summary>
/// <param name="Task">Empty on a row that is only about its project.</param>
internal sealed record PipelineRow(PipelineTable Table, SheetRow Source, string Project, string Task)
{
    public int Number => Source.Number;

    public bool HasTask => Task.Length > 0;

    /// <summary>It is one way in which its task can end, and not the whole task.</summary>
    public bool IsOutcome => this[ColumnMeaning.Outcome].IsGiven || this[ColumnMeaning.Success].IsGiven;

    public Cell this[ColumnMeaning meaning] => Table.CellOf(Source, meaning);
}
