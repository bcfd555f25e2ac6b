using Amsaa.Import.Cells;

namespace Amsaa.Import.Diagnostics;

/// <summary>Formulas that left no value, in a workbook or in the text that was saved from one.</summary>
internal static class CellFaults
{
    private static readonly HashSet<string> Errors = ["#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#BEZUG!", "#WERT!", "#NV"];

    /// <returns>True if the cell has such a fault.</returns>
    public static bool Report(Cell cell, ImportDiagnostics findings)
    {
        string? fault = cell.Fault ?? (Errors.Contains(cell.Text) ? "is a formula's error" : null);
        if (fault is not null)
        {
            findings.Refuse(cell, $"{cell.Shown} {fault}.", "Open the sheet in a spreadsheet program, see that the cell shows a value, and save it again.");
        }

        return fault is not null;
    }
}
