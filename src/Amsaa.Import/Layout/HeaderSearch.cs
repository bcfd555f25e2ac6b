using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>Finds the row of headings, which may be below a title.</summary>
internal static class HeaderSearch
{
    /// <summary>A row with this many known headings is taken to head a pipeline.</summary>
    public const int EnoughHeadings = 4;

    /// <summary>
    /// The first row with the most known headings. If no row has two, it is the first of the widest rows, whose columns
    /// the user can then map.
    /// </summary>
    public static (SheetRow? Row, int KnownHeadings) Best(IEnumerable<SheetRow> rows, ImportOptions options)
    {
        (SheetRow Row, int Known)[] candidates =
            [.. rows.Take(SheetLimits.HeaderRows).Select(row => (row, CountKnown(row, options)))];
        if (candidates is [])
        {
            return (null, 0);
        }

        return candidates.Any(candidate => candidate.Known > 1)
            ? candidates.MaxBy(candidate => candidate.Known)
            : candidates.MaxBy(candidate => candidate.Row.Cells.Count);
    }

    /// <summary>The headings with the units in the row below them. Null if that row holds anything else.</summary>
    public static SheetRow? WithUnits(SheetRow header, SheetRow below)
    {
        // A project may be called "K" or "M".
        bool IsName(Cell cell) =>
            ColumnHeading.Of(header[cell.Column].Text).Meaning is ColumnMeaning.Project or ColumnMeaning.Task;

        Cell[] units = [.. below.Cells.Where(cell => cell.IsGiven && !cell.IsMerged)];
        if (!units.All(IsUnit) || units.All(IsName))
        {
            return null;
        }

        return header with { Cells = [.. header.Cells.Select(WithUnit)] };

        Cell WithUnit(Cell heading) => Array.Find(units, cell => cell.Column == heading.Column) is { } unit
            ? heading with { Text = $"{heading.Text} ({unit.Text})" }
            : heading;
    }

    private static bool IsUnit(Cell cell) =>
        cell.Text.Length <= SheetLimits.ValueLength
        && Unit.Of(WordMatching.Words(cell.Text), out List<string> rest) != default
        && rest is [];

    private static int CountKnown(SheetRow row, ImportOptions options) => row.Cells
        .Where(cell => cell.Text.Length <= SheetLimits.ValueLength)
        .Select(cell => MeaningOf(cell.Text, options))
        .Distinct()
        .Count(meaning => meaning != ColumnMeaning.Ignore);

    private static ColumnMeaning MeaningOf(string text, ImportOptions options)
    {
        foreach ((string heading, ColumnMeaning meaning) in options.Columns)
        {
            if (meaning != ColumnMeaning.Ignore && WordMatching.Same(heading, text))
            {
                return meaning;
            }
        }

        return text.Any(char.IsLetter) ? ColumnHeading.Of(text).Meaning : ColumnMeaning.Ignore;
    }
}
