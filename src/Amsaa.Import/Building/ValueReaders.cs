using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;

namespace Amsaa.Import.Building;

/// <summary>The readers of one table's values. A value is null when it was refused or is in doubt, and building goes on with a placeholder.</summary>
internal sealed class ValueReaders
{
    public ValueReaders(PipelineTable table, ImportDiagnostics findings)
    {
        (Table, Findings, Numbers) = (table, findings, new NumberReader(table, findings));
        (Amounts, Chances, Clock) = (new AmountReader(table, Numbers, findings), new ProbabilityReader(table, Numbers, findings), new TickReader(table, Numbers, findings));
    }

    public PipelineTable Table { get; }

    public ImportDiagnostics Findings { get; }

    public NumberReader Numbers { get; }

    public AmountReader Amounts { get; }

    public ProbabilityReader Chances { get; }

    public TickReader Clock { get; }

    /// <summary>A value that several rows share. One of them may give it, and any others that do must agree.</summary>
    /// <returns>The first cell that gives it, or else the first row's blank one.</returns>
    public (Cell Cell, T? Value) Shared<T>(IEnumerable<Cell> cells, Func<Cell, T?> read)
    {
        (Cell Cell, T? Value)[] given = [.. cells.Where(cell => !cell.IsVoid).Select(cell => (cell, CellFaults.Report(cell, Findings) ? default : read(cell)))];
        if (given.Where(found => found.Value is not null).ToArray() is not [var first, .. var others])
        {
            return given is [] ? (cells.First(), default) : given[0];
        }

        foreach ((Cell cell, _) in others.Where(other => !Equals(other.Value, first.Value)))
        {
            Findings.Refuse(cell, $"{cell.Shown} differs from {first.Cell.Shown} in {first.Cell.Address}, and there can be only one.", "Make them the same, or leave all but one blank.");
        }

        return first;
    }

    public (Cell Cell, T? Value) Shared<T>(IEnumerable<PipelineRow> lines, ColumnMeaning meaning, Func<Cell, T?> read) => Shared(lines.Select(line => line[meaning]), read);
}
