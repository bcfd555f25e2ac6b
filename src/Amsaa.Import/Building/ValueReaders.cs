using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;

namespace Amsaa.Import.Building;

/// <summary>
/// The readers of one table's values. Each gives null for a value that is refused or in doubt. Building then goes on
/// with a placeholder, so that every problem is reported at once.
/// </summary>
internal sealed class ValueReaders
{
    public ValueReaders(PipelineTable table, ImportDiagnostics diagnostics)
    {
        Table = table;
        Diagnostics = diagnostics;
        Numbers = new NumberReader(table, diagnostics);
        Amounts = new AmountReader(table, Numbers, diagnostics);
        Probabilities = new ProbabilityReader(table, Numbers, diagnostics);
        Times = new TickReader(table, Numbers, diagnostics);
    }

    public PipelineTable Table { get; }

    public ImportDiagnostics Diagnostics { get; }

    public NumberReader Numbers { get; }

    public AmountReader Amounts { get; }

    public ProbabilityReader Probabilities { get; }

    public TickReader Times { get; }

    /// <summary>A value that several cells share. One may give it, and any others that do must agree.</summary>
    /// <returns>With the first cell that gives it, or else with the first cell.</returns>
    public (Cell Cell, T? Value) CommonValue<T>(IEnumerable<Cell> cells, Func<Cell, T?> read)
    {
        List<(Cell Cell, T Value)> values = [];
        foreach (Cell cell in cells.Where(cell => cell.IsGiven))
        {
            if (!Diagnostics.RefuseIfFaulty(cell) && read(cell) is { } value)
            {
                values.Add((cell, value));
            }
        }

        if (values is not [var first, ..])
        {
            return (cells.FirstOrDefault(cell => cell.IsGiven) ?? cells.First(), default);
        }

        foreach ((Cell cell, _) in values.Where(other => !Equals(other.Value, first.Value)))
        {
            Diagnostics.Refuse(
                cell,
                $"{cell.Quoted} differs from {first.Cell.Quoted} in {first.Cell.Address}, and there can be only one.",
                "Make them the same, or leave all but one blank.");
        }

        return first;
    }

    public (Cell Cell, T? Value) CommonValue<T>(PipelineRow[] rows, ColumnMeaning meaning, Func<Cell, T?> read) =>
        CommonValue(rows.Select(row => row[meaning]), read);
}
