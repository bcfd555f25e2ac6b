using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>A row that holds a project's data, with the names that were carried down to it.</summary>
/// <param name="Task">Empty on a row that is only about its project.</param>
internal sealed record PipelineRow(PipelineTable Table, SheetRow Row, string Project, string Task)
{
    public Cell this[ColumnMeaning meaning] => Table.CellOf(Row, meaning);

    /// <summary>It is one way in which its task can end, and not the whole task.</summary>
    public bool IsOutcome => !this[ColumnMeaning.Outcome].IsVoid || !this[ColumnMeaning.Success].IsVoid;
}

/// <summary>The pipeline in a sheet: its columns by meaning, and its lines.</summary>
internal sealed class PipelineTable
{
    private readonly Dictionary<ColumnMeaning, Column> _byMeaning;

    private PipelineTable(Column[] columns, DateOnly epoch) =>
        (Columns, Epoch, _byMeaning) = (columns, epoch, columns.DistinctBy(column => column.Meaning).ToDictionary(column => column.Meaning));

    public Column[] Columns { get; }

    public DateOnly Epoch { get; }

    public List<PipelineRow> Lines { get; private set; } = [];

    /// <summary>Null when a column is missing, or there are no tasks.</summary>
    public static PipelineTable? Find(Sheet sheet, ImportDiagnostics findings)
    {
        SheetRow header = HeaderSearch.Best(sheet.Rows, findings.Options).Row
            ?? throw new UnreadableException("Every cell is empty.", "Give a sheet with a row of headings, and a row for each task.");
        List<SheetRow> below = [.. sheet.Rows.Where(row => row.Number > header.Number)];
        if (below is [var units, ..] && HeaderSearch.WithUnits(header, units) is { } whole)
        {
            findings.Note("The row was read as the units of the headings.", units[-1]);
            (header, below) = (whole, below[1..]);
        }

        findings.Header = header;
        var table = new PipelineTable(ColumnMapping.Of(header, below, findings), sheet.Epoch);
        Dictionary<int, string> examples = below.SelectMany(row => row.Cells).DistinctBy(cell => cell.Column).ToDictionary(cell => cell.Column, cell => cell.Text);
        findings.Reading = findings.Reading with
        {
            HeaderRow = header.Number,
            Columns = [.. table.Columns.Select(column => new ColumnReading(column.Letter, Clip(column.Top.Text), column.Meaning, Clip(examples.GetValueOrDefault(column.Index, ""))))],
            SkippedRows = [.. sheet.Rows.TakeWhile(row => row.Number < header.Number).Select(row => RowClassifier.Skipped(row, "above the headings"))],
        };
        if (!ColumnMapping.AreEnough(table.Columns, header, findings))
        {
            return null;
        }

        table.Lines = new RowClassifier(table, header, findings).LinesOf(below);
        if (!table.Lines.Any(line => line.Task.Length > 0))
        {
            findings.Refuse(findings.Sheet with { Row = header.Number }, "There are no tasks below the headings.", "Add a row for each task.");
            return null;
        }

        return table;
    }

    public bool Has(ColumnMeaning meaning) => _byMeaning.ContainsKey(meaning);

    public Column? ColumnOf(ColumnMeaning meaning) => _byMeaning.GetValueOrDefault(meaning);

    public Cell CellOf(SheetRow row, ColumnMeaning meaning) => row[ColumnOf(meaning)?.Index ?? -1];

    /// <summary>Those that hold something.</summary>
    public IEnumerable<Cell> CellsOf(params ColumnMeaning[] meanings) => Lines.SelectMany(line => meanings.Where(Has).Select(meaning => line[meaning])).Where(cell => !cell.IsVoid);

    /// <summary>The unit that the cell's heading gives.</summary>
    public Unit UnitAbove(Cell cell) => Array.Find(Columns, column => column.Index == cell.Column)?.Heading.Unit ?? default;
}
