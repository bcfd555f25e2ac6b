namespace Amsaa.Import.Cells;

/// <summary>A cell, a row, a column, a sheet or, with nothing set, the file.</summary>
/// <param name="Row">Counted from 1.</param>
/// <param name="Column">Its letter.</param>
public sealed record SheetPlace(string? Sheet = null, int? Row = null, string? Column = null, string? Heading = null)
{
    public string? Cell => Row is null || Column is null ? null : Invariant($"{Column}{Row}");

    /// <param name="column">Counted from 0.</param>
    public static string LetterOf(int column)
    {
        string leading = column < 26 ? "" : LetterOf((column / 26) - 1);
        return leading + (char)('A' + (column % 26));
    }

    public override string ToString()
    {
        string? address = Cell ?? Column;
        string column = string.IsNullOrEmpty(Heading) ? $"column {address}" : $"column {Quote(Heading)} ({address})";
        string?[] parts =
        [
            Sheet is null ? null : $"sheet {Quote(Sheet)}",
            Row is null ? null : Invariant($"row {Row}"),
            Column is null ? null : column,
        ];
        return string.Join(", ", parts.OfType<string>().DefaultIfEmpty("file"));
    }
}
