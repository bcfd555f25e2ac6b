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
