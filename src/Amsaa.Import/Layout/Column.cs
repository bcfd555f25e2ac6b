using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <param name="Meaning">What it is read as, which may differ from what its heading says.</param>
/// <param name="IsMappedByUser">The options give its meaning.</param>
internal sealed record Column(Cell HeaderCell, ColumnHeading Heading, ColumnMeaning Meaning, bool IsMappedByUser)
{
    public int Index => HeaderCell.Column;

    public string Letter => SheetPlace.LetterOf(Index);

    /// <summary>As a message names it, such as <c>D "Cost"</c>.</summary>
    public string Label => HeaderCell.IsBlank ? Letter : $"{Letter} {HeaderCell.Quoted}";
}
