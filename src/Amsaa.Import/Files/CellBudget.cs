using Amsaa.Import.Cells;

namespace Amsaa.Import.Files;

/// <summary>Counts what a file holds as it is read, and stops the reading at a limit.</summary>
internal sealed class CellBudget
{
    private long _rows;
    private long _cells;
    private long _characters;

    public void Add(SheetRow row, Cell cell)
    {
        _rows += row.Cells.Count == 0 ? 1 : 0;
        _cells++;
        _characters += cell.Text.Length;
        row.Cells.Add(cell);
        SheetLimits.Check(_rows, SheetLimits.Rows, "rows");
        SheetLimits.Check(row.Cells.Count, SheetLimits.Columns, "columns");
        SheetLimits.Check(_cells, SheetLimits.Cells, "cells");
        SheetLimits.Check(_characters, SheetLimits.Characters, "characters");
    }
}
