using Amsaa.Import.Cells;

namespace Amsaa.Import.Values;

/// <summary>Which of two ways a sheet writes something, going by the cells that can be read only one way.</summary>
internal sealed class FormatEvidence(IEnumerable<(Cell Cell, bool? Way)> cells)
{
    private readonly (Cell Cell, bool? Way)[] _shown = [.. cells.Where(seen => seen.Way is not null).DistinctBy(seen => (seen.Cell.Column, seen.Way))];

    public bool IsUnknown => _shown is [];

    /// <summary>The way of the cell's own column or, failing that, of the whole sheet, with a cell that shows it. Null if they show both or neither.</summary>
    public (bool Way, Cell Witness)? For(Cell cell)
    {
        (Cell Cell, bool? Way)[] near = [.. _shown.Where(seen => seen.Cell.Column == cell.Column)];
        return (near is [] ? _shown : near).DistinctBy(seen => seen.Way).ToArray() is [({ } witness, { } way)] ? (way, witness) : null;
    }
}
