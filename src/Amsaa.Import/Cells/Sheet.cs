namespace Amsaa.Import.Cells;

/// <summary>A text file's rows, or those of one sheet of a workbook. Empty rows are left out.</summary>
/// <param name="Name">Null for a text file.</param>
internal sealed record Sheet(string? Name, List<SheetRow> Rows)
{
    /// <summary>Day 0 of its date serials, for every date after February 1900.</summary>
    public DateOnly Epoch { get; init; } = Epoch1900;

    public static DateOnly Epoch1900 => new(1899, 12, 30);

    public static DateOnly Epoch1904 => new(1904, 1, 1);
}

/// <param name="Number">Counted from 1.</param>
/// <param name="Cells">Those that are not blank.</param>
internal sealed record SheetRow(int Number, List<Cell> Cells)
{
    /// <summary>The fields on a text file's line, blank or not. 0 in a workbook.</summary>
    public int Width { get; init; }

    public bool IsHidden { get; init; }

    public Cell this[int column] => Cells.Find(cell => cell.Column == column) ?? new Cell(Number, column, "");
}

/// <param name="Column">Counted from 0, and -1 for a column that the sheet does not have.</param>
/// <param name="Text">Trimmed, and with plain single spaces.</param>
internal sealed record Cell(int Row, int Column, string Text)
{
    /// <summary>Set when a workbook stores it as a number, which leaves no doubt about its decimals.</summary>
    public decimal? Number { get; init; }

    /// <summary>What its number format shows beside the number, such as a currency sign.</summary>
    public string Label { get; init; } = "";

    /// <summary>Why it has no value, such as a formula that ended in an error.</summary>
    public string? Fault { get; init; }

    /// <summary>It shows the value of a merged cell that begins in a row above.</summary>
    public bool IsMerged { get; init; }

    public bool IsBlank => Text.Length == 0;

    /// <summary>Blank, or what people write for "none".</summary>
    public bool IsVoid => Text is "" or "-" or "–" or "—" or "n/a" or "N/A" or "n.a.";

    public string Shown => Quote(Text);

    public string Address => AddressOf(Row, Column);

    public static string AddressOf(int row, int column) => column < 0 ? Invariant($"row {row}") : Invariant($"{SheetPlace.LetterOf(column)}{row}");
}

/// <summary>Counts what a file holds as it is read, and stops the reading at a limit.</summary>
internal sealed class CellBudget
{
    private long _rows, _cells, _characters;

    public void Add(SheetRow row, Cell cell)
    {
        _rows += row.Cells.Count == 0 ? 1 : 0;
        row.Cells.Add(cell);
        SheetLimits.Check(_rows, SheetLimits.Rows, "rows");
        SheetLimits.Check(row.Cells.Count, SheetLimits.Columns, "columns");
        SheetLimits.Check(++_cells, SheetLimits.Cells, "cells");
        SheetLimits.Check(_characters += cell.Text.Length, SheetLimits.Characters, "characters");
    }
}
