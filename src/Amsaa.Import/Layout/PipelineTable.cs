using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>The pipeline in a sheet: its columns by meaning, and its rows of data.</summary>
internal sealed class PipelineTable(Column[] columns, DateOnly epoch)
{
    private readonly Dictionary<ColumnMeaning, Column> _byMeaning =
        columns.DistinctBy(column => column.Meaning).ToDictionary(column => column.Meaning);

    public Column[] Columns => columns;

    public DateOnly Epoch => epoch;

    public List<PipelineRow> Rows { get; private set; } = [];

    /// <summary>Null when a column is missing, or there are no tasks.</summary>
    public static PipelineTable? Find(Sheet sheet, ImportDiagnostics diagnostics)
    {
        SheetRow header = HeaderSearch.Best(sheet.Rows, diagnostics.Options).Row ?? throw new UnreadableException(
            "Every cell is empty.", "Give a sheet with a row of headings, and a row for each task.");
        List<SheetRow> above = [.. sheet.Rows.Where(row => row.Number < header.Number)];
        List<SheetRow> below = [.. sheet.Rows.Where(row => row.Number > header.Number)];
        if (below is [var next, ..] && HeaderSearch.WithUnits(header, next) is { } withUnits)
        {
            diagnostics.Note("The row was read as the units of the headings.", next[Cell.NoColumn]);
            header = withUnits;
            below.RemoveAt(0);
        }

        diagnostics.Header = header;
        var mapping = new ColumnMapping(header, below, diagnostics);
        diagnostics.Reading = diagnostics.Reading with
        {
            HeaderRow = header.Number,
            Columns = [.. Describe(mapping.Columns, below)],
            SkippedRows = [.. above.Select(row => RowClassifier.Skipped(row, "above the headings"))],
        };
        if (!mapping.CheckRequired())
        {
            return null;
        }

        var table = new PipelineTable(mapping.Columns, sheet.Epoch);
        table.Rows = new RowClassifier(table, header, diagnostics).DataRowsOf(below);
        if (!table.Rows.Any(row => row.HasTask))
        {
            diagnostics.Refuse(
                diagnostics.Sheet with { Row = header.Number },
                "There are no tasks below the headings.",
                "Add a row for each task.");
            return null;
        }

        return table;
    }

    public bool Has(ColumnMeaning meaning) => _byMeaning.ContainsKey(meaning);

    public Column? ColumnOf(ColumnMeaning meaning) => _byMeaning.GetValueOrDefault(meaning);

    public Cell CellOf(SheetRow row, ColumnMeaning meaning) => row[ColumnOf(meaning)?.Index ?? Cell.NoColumn];

    /// <summary>The cells of those columns that give a value, row by row.</summary>
    public IEnumerable<Cell> CellsOf(params ColumnMeaning[] meanings) =>
        Rows.SelectMany(row => meanings.Where(Has).Select(meaning => row[meaning])).Where(cell => cell.IsGiven);

    /// <summary>The unit that the cell's heading gives.</summary>
    public Unit UnitAbove(Cell cell) =>
        Array.Find(columns, column => column.Index == cell.Column)?.Heading.Unit ?? default;

    private static IEnumerable<ColumnReading> Describe(Column[] columns, List<SheetRow> rows)
    {
        Dictionary<int, string> firstValues = rows.SelectMany(row => row.Cells)
            .DistinctBy(cell => cell.Column)
            .ToDictionary(cell => cell.Column, cell => Clip(cell.Text));
        return columns.Select(column => new ColumnReading(
            column.Letter,
            Clip(column.HeaderCell.Text),
            column.Meaning,
            firstValues.GetValueOrDefault(column.Index, "")));
    }
}
