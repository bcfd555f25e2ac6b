namespace Amsaa.Import.Cells;

/// <param name="Column">Counted from 0, or <see cref="NoColumn"/>.</param>
/// <param name="Text">Trimmed, and with plain single spaces.</param>
internal sealed record Cell(int Row, int Column, string Text)
{
    /// <summary>For a column that the sheet does not have. Messages name such a cell by its row alone.</summary>
    public const int NoColumn = -1;

    /// <summary>Set when a workbook stores it as a number, which leaves no doubt about its decimals.</summary>
    public decimal? Number { get; init; }

    /// <summary>What its number format shows beside the number, such as a currency sign.</summary>
    public string Label { get; init; } = "";

    /// <summary>Why it has no value, such as a formula that ended in an error.</summary>
    public string? Fault { get; init; }

    /// <summary>It shows the value of a merged cell that begins in a row above.</summary>
    public bool IsMerged { get; init; }

    public bool HasColumn => Column != NoColumn;

    public bool IsBlank => Text.Length == 0;

    /// <summary>It is neither blank nor what people write for "none".</summary>
    public bool IsGiven => Text is not ("" or "-" or "–" or "—" or "n/a" or "N/A" or "n.a.");

    public string Quoted => Quote(Text);

    public string Address => AddressOf(Row, Column);

    public static string AddressOf(int row, int column) =>
        column == NoColumn ? Invariant($"row {row}") : Invariant($"{SheetPlace.LetterOf(column)}{row}");
}
