using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>Finds the row of headings below any title: the first of those that name the most meanings.</summary>
internal static class HeaderSearch
{
    /// <summary>So many meanings make a row the header of a pipeline.</summary>
    public const int Enough = 4;

    /// <returns>With fewer than two meanings in any row, the first of the widest rows, for its columns to be mapped by hand.</returns>
    public static (SheetRow? Row, int Known) Best(IEnumerable<SheetRow> rows, ImportOptions options) => rows
        .Take(SheetLimits.HeaderRows)
        .Select(row => (Row: (SheetRow?)row, Known: row.Cells.Select(cell => MeaningOf(cell, options)).Where(meaning => meaning != ColumnMeaning.Ignore).Distinct().Count()))
        .OrderByDescending(found => (found.Known > 1 ? found.Known : 0, found.Known > 1 ? 0 : found.Row?.Cells.Count))
        .FirstOrDefault();

    /// <summary>The headings with the units in the row below them. Null if that row holds anything else.</summary>
    public static SheetRow? WithUnits(SheetRow header, SheetRow below)
    {
        Cell[] units = [.. below.Cells.Where(cell => !cell.IsVoid && !cell.IsMerged)];
        return units.All(cell => cell.Text.Length <= SheetLimits.ValueLength && Unit.Of(WordMatching.Words(cell.Text), out List<string> rest) != default && rest.Count == 0)
            && units.Any(cell => ColumnHeading.Of(header[cell.Column].Text).Meaning is not (ColumnMeaning.Project or ColumnMeaning.Task))
            ? header with { Cells = [.. header.Cells.Select(top => Array.Find(units, unit => unit.Column == top.Column) is { } unit ? top with { Text = $"{top.Text} ({unit.Text})" } : top)] }
            : null;
    }

    private static ColumnMeaning MeaningOf(Cell cell, ImportOptions options) =>
        cell.Text.Length <= SheetLimits.ValueLength && options.Columns.FirstOrDefault(given => given.Value != ColumnMeaning.Ignore && WordMatching.Same(given.Key, cell.Text)) is { Key: not null } mapped
            ? mapped.Value
            : cell.Text.Any(char.IsLetter) ? ColumnHeading.Of(cell.Text).Meaning : ColumnMeaning.Ignore;
}
