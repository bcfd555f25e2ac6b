using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Layout;

internal sealed record Column(Cell Top, ColumnHeading Heading, ColumnMeaning Meaning, bool ByHand)
{
    public int Index => Top.Column;

    public string Letter => SheetPlace.LetterOf(Index);

    public string Shown => Top.IsBlank ? Letter : $"{Letter} {Top.Shown}";
}

/// <summary>Gives each column its meaning. No two have the same, except for resources.</summary>
internal static class ColumnMapping
{
    private static readonly ColumnMeaning[][] Required =
        [[ColumnMeaning.Project], [ColumnMeaning.Task], [ColumnMeaning.Duration], [ColumnMeaning.Cost], [ColumnMeaning.Probability, ColumnMeaning.Ptrs], [ColumnMeaning.Revenue, ColumnMeaning.Npv]];

    public static Column[] Of(SheetRow header, List<SheetRow> below, ImportDiagnostics findings)
    {
        int[] used = [.. below.Prepend(header).SelectMany(row => row.Cells).Select(cell => cell.Column).Distinct().Order()];
        Column[] columns = used.Length > SheetLimits.Columns ? throw SheetLimits.Passed(SheetLimits.Columns, "columns") : [.. used.Select(index => Recognise(header[index], findings.Options))];
        MapByHand(columns, findings);
        ReadInContext(columns, below);
        foreach (Column[] rivals in columns.Where(column => column.Meaning is not (ColumnMeaning.Ignore or ColumnMeaning.Resource)).GroupBy(column => column.Meaning).Select(group => group.ToArray()).ToArray())
        {
            Column kept = Choose(rivals, below, findings);
            Change(columns, column => column.Meaning == kept.Meaning && column.Index != kept.Index, ColumnMeaning.Ignore);
        }

        // The second of a pair only stands in for the first.
        foreach (ColumnMeaning[] pair in Required.Where(pair => pair.Length == 2 && pair.All(meaning => Has(columns, meaning))))
        {
            ColumnMeaning spare = columns.Any(column => column.Meaning == pair[1] && column.ByHand) ? pair[0] : pair[1];
            Change(columns, column => column.Meaning == spare, ColumnMeaning.Ignore);
        }

        return columns;
    }

    /// <summary>Reports each one that is missing.</summary>
    public static bool AreEnough(Column[] columns, SheetRow header, ImportDiagnostics findings)
    {
        ColumnMeaning[] missing = [.. Required.Where(either => !either.Any(meaning => Has(columns, meaning))).Select(either => either[0])];
        string[] spare = [.. columns.Where(column => column is { Meaning: ColumnMeaning.Ignore, Top.IsBlank: false }).Select(column => column.Top.Text)];
        foreach (ColumnMeaning meaning in missing)
        {
            string? near = spare.FirstOrDefault(heading => Suggestions.Nearest(meaning.Title(), [heading]) is not null);
            findings.Refuse(
                findings.Sheet with { Row = header.Number },
                $"There is no column {Quote(meaning.Title())}.",
                near is null ? $"Add one, or say which column holds it (--column HEADING={meaning.Name()})." : $"If it is {Quote(near)}, say so (--column {Quote($"{near}={meaning.Name()}")}).");
        }

        return missing is [];
    }

    private static Column Recognise(Cell top, ImportOptions options)
    {
        var heading = ColumnHeading.Of(top.Text);
        bool isResource = heading.Meaning == ColumnMeaning.Ignore && options.Resources.Keys.Any(name => WordMatching.Same(name, top.Text));
        return new Column(top, heading, isResource ? ColumnMeaning.Resource : heading.Meaning, ByHand: false);
    }

    private static void MapByHand(Column[] columns, ImportDiagnostics findings)
    {
        foreach ((string name, ColumnMeaning meaning) in findings.Options.Columns.OrderBy(given => given.Key, StringComparer.Ordinal))
        {
            // A letter in capitals is never taken for a heading, since that is how a question's choices name columns.
            Column[] named = [.. columns.Where(column => column.Letter == name)];
            named = named is [] ? [.. columns.Where(column => WordMatching.Same(name, column.Top.Text))] : named;
            named = named is [] ? [.. columns.Where(column => column.Letter.Equals(name, StringComparison.OrdinalIgnoreCase))] : named;
            if (named is [])
            {
                findings.Refuse(findings.Sheet, $"--column names {Quote(name)}, which is no column's heading or letter.", Suggestions.For(name, [.. columns.Select(column => column.Top.Text)]));
            }

            Array.ForEach(named, column => columns[Array.IndexOf(columns, column)] = column with { Meaning = meaning, ByHand = true });
        }
    }

    /// <summary>"Success" may hold a chance or a verdict, and "Result" an outcome's name or its verdict.</summary>
    private static void ReadInContext(Column[] columns, List<SheetRow> below)
    {
        if (!Has(columns, ColumnMeaning.Probability) && !Has(columns, ColumnMeaning.Outcome))
        {
            Change(columns, column => column is { Meaning: ColumnMeaning.Success, ByHand: false } && below.Any(row => row[column.Index].Text.Any(char.IsAsciiDigit)), ColumnMeaning.Probability);
        }

        if (!Has(columns, ColumnMeaning.Success) && columns.Any(column => column is { Meaning: ColumnMeaning.Outcome, Heading.IsOurs: true }))
        {
            Change(columns, column => column is { Meaning: ColumnMeaning.Outcome, Heading.IsOurs: false, ByHand: false }, ColumnMeaning.Success);
        }
    }

    private static Column Choose(Column[] rivals, List<SheetRow> below, ImportDiagnostics findings)
    {
        Column[] best = [.. rivals.GroupBy(column => (column.ByHand, column.ByHand || below.Any(row => !row[column.Index].IsBlank), column.ByHand || column.Heading.IsOurs)).MaxBy(rank => rank.Key) ?? rivals.AsEnumerable()];
        Column first = best[0];
        if (best.Skip(1).Any(column => column.Heading.Unit != first.Heading.Unit || below.Any(row => row[column.Index].Text != row[first.Index].Text)))
        {
            string text = $"Columns {string.Join(" and ", best.Select(column => column.Shown))} could each be the {Quote(first.Meaning.Title())}.";
            findings.Ask(QuestionTopic.Column, findings.PlaceOf(best[1].Top), first.ByHand ? $"{text} Which is to be ignored?" : $"{text} Which is it?",
                best.Select(column => new QuestionChoice($"{column.Letter}={(first.ByHand ? ColumnMeaning.Ignore : first.Meaning).Name()}", $"Column {column.Shown}")));
        }

        return first;
    }

    private static bool Has(Column[] columns, ColumnMeaning meaning) => columns.Any(column => column.Meaning == meaning);

    private static void Change(Column[] columns, Func<Column, bool> which, ColumnMeaning meaning)
    {
        for (int index = 0; index < columns.Length; index++)
        {
            columns[index] = which(columns[index]) ? columns[index] with { Meaning = meaning } : columns[index];
        }
    }
}
