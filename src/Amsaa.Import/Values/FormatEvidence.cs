using Amsaa.Import.Cells;

namespace Amsaa.Import.Values;

/// <summary>
/// Answers a yes-or-no question about how a sheet is written, such as whether the day comes first, from the cells that
/// can be read only one way.
/// </summary>
/// <param name="answerOf">Null for a cell that can be read either way.</param>
internal sealed class FormatEvidence(IEnumerable<Cell> cells, Func<Cell, bool?> answerOf)
{
    // The first cell of each column that gives each answer.
    private readonly (bool? Answer, Cell Cell)[] _examples =
    [
        .. cells.Select(cell => (Answer: answerOf(cell), Cell: cell))
            .Where(example => example.Answer is not null)
            .DistinctBy(example => (example.Cell.Column, example.Answer)),
    ];

    public bool IsEmpty => _examples is [];

    /// <summary>Goes by the cell's own column, or else by the whole sheet. Null if they show both or neither.</summary>
    public (bool Answer, Cell Example)? For(Cell cell)
    {
        (bool? Answer, Cell Cell)[] inColumn = Array.FindAll(_examples, example => example.Cell.Column == cell.Column);
        (bool? Answer, Cell Cell)[] relevant = inColumn is [] ? _examples : inColumn;
        if (relevant is [(bool answer, Cell first), ..] && relevant.All(example => example.Answer == answer))
        {
            return (answer, first);
        }

        return null;
    }
}
