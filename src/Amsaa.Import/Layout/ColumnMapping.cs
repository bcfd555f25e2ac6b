using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Layout;

/// <summary>Gives each column its meaning. No two have the same, except for resources.</summary>
internal sealed class ColumnMapping
{
    // A sheet needs each of these, or else its substitute.
    private static readonly (ColumnMeaning Meaning, ColumnMeaning? Substitute)[] Required =
    [
        (ColumnMeaning.Project, null),
        (ColumnMeaning.Task, null),
        (ColumnMeaning.Duration, null),
        (ColumnMeaning.Cost, null),
        (ColumnMeaning.Probability, ColumnMeaning.Ptrs),
        (ColumnMeaning.Revenue, ColumnMeaning.Npv),
    ];

    private readonly SheetRow _header;
    private readonly List<SheetRow> _rows;
    private readonly ImportDiagnostics _diagnostics;

    /// <param name="rows">Those below the header.</param>
    public ColumnMapping(SheetRow header, List<SheetRow> rows, ImportDiagnostics diagnostics)
    {
        _header = header;
        _rows = rows;
        _diagnostics = diagnostics;
        HashSet<int> used = [.. rows.Prepend(header).SelectMany(row => row.Cells).Select(cell => cell.Column)];
        SheetLimits.Check(used.Count, SheetLimits.Columns, "columns");
        Columns = [.. used.Order().Select(index => Recognise(header[index]))];
        ApplyUserMappings();
        ResolveAmbiguousHeadings();
        IgnoreDuplicates();
        IgnoreSpareSubstitutes();
    }

    public Column[] Columns { get; private set; }

    /// <summary>Reports each required column that is missing, and returns true if none is.</summary>
    public bool CheckRequired()
    {
        ColumnMeaning[] missing =
            [.. Required.Where(need => !Has(need.Meaning) && !Has(need.Substitute)).Select(need => need.Meaning)];
        foreach (ColumnMeaning meaning in missing)
        {
            string? near = Columns
                .Where(column => column is { Meaning: ColumnMeaning.Ignore, HeaderCell.IsBlank: false })
                .Select(column => column.HeaderCell.Text)
                .FirstOrDefault(heading => Suggestions.Nearest(meaning.Title(), [heading]) is not null);
            string fix = near is null
                ? $"Add one, or say which column holds it (--column HEADING={meaning.Name()})."
                : $"If it is {Quote(near)}, say so (--column {Quote($"{near}={meaning.Name()}")}).";
            _diagnostics.Refuse(
                _diagnostics.Sheet with { Row = _header.Number }, $"There is no column {Quote(meaning.Title())}.", fix);
        }

        return missing is [];
    }

    private Column Recognise(Cell cell)
    {
        var heading = ColumnHeading.Of(cell.Text);
        bool isResource = heading.Meaning == ColumnMeaning.Ignore
            && _diagnostics.Options.Resources.Keys.Any(name => WordMatching.Same(name, cell.Text));
        return new Column(cell, heading, isResource ? ColumnMeaning.Resource : heading.Meaning, IsMappedByUser: false);
    }

    private void ApplyUserMappings()
    {
        ImmutableDictionary<string, ColumnMeaning> given = _diagnostics.Options.Columns;
        foreach (string name in given.Keys.Order(StringComparer.Ordinal))
        {
            Column[] named = ColumnsNamed(name);
            if (named is [])
            {
                _diagnostics.Refuse(
                    _diagnostics.Sheet,
                    $"--column names {Quote(name)}, which is no column's heading or letter.",
                    Suggestions.For(name, [.. Columns.Select(column => column.HeaderCell.Text)]));
            }

            foreach (Column column in named)
            {
                Columns[Array.IndexOf(Columns, column)] = column with { Meaning = given[name], IsMappedByUser = true };
            }
        }
    }

    // A letter in capitals wins over a heading, since that is how a question's choices name columns.
    private Column[] ColumnsNamed(string name)
    {
        if (Array.Find(Columns, column => column.Letter == name) is { } byLetter)
        {
            return [byLetter];
        }

        Column[] byHeading = Array.FindAll(Columns, column => WordMatching.Same(name, column.HeaderCell.Text));
        return byHeading is []
            ? Array.FindAll(Columns, column => column.Letter.Equals(name, StringComparison.OrdinalIgnoreCase))
            : byHeading;
    }

    /// <summary>"Success" may hold a probability, and "Result" may say whether an outcome is a success.</summary>
    private void ResolveAmbiguousHeadings()
    {
        bool HasDigits(Column column) => _rows.Any(row => row[column.Index].Text.Any(char.IsAsciiDigit));
        if (!Has(ColumnMeaning.Probability) && !Has(ColumnMeaning.Outcome))
        {
            Reassign(
                column => column is { Meaning: ColumnMeaning.Success, IsMappedByUser: false } && HasDigits(column),
                ColumnMeaning.Probability);
        }

        static bool IsStandardOutcome(Column column) =>
            column is { Meaning: ColumnMeaning.Outcome, Heading.IsStandard: true };
        static bool IsOtherOutcome(Column column) =>
            column is { Meaning: ColumnMeaning.Outcome, Heading.IsStandard: false, IsMappedByUser: false };
        if (!Has(ColumnMeaning.Success) && Columns.Any(IsStandardOutcome))
        {
            Reassign(IsOtherOutcome, ColumnMeaning.Success);
        }
    }

    private void IgnoreDuplicates()
    {
        ILookup<ColumnMeaning, Column> byMeaning = Columns
            .Where(column => column.Meaning is not (ColumnMeaning.Ignore or ColumnMeaning.Resource))
            .ToLookup(column => column.Meaning);
        foreach (IEnumerable<Column> candidates in byMeaning)
        {
            Column kept = Choose(candidates);
            Reassign(column => column.Meaning == kept.Meaning && column.Index != kept.Index, ColumnMeaning.Ignore);
        }
    }

    /// <summary>Beside the column that it stands in for, a substitute is used only if the user mapped it.</summary>
    private void IgnoreSpareSubstitutes()
    {
        foreach ((ColumnMeaning meaning, ColumnMeaning? substitute) in Required)
        {
            if (Has(meaning) && Has(substitute))
            {
                bool isChosen = Columns.Any(column => column.Meaning == substitute && column.IsMappedByUser);
                ColumnMeaning? spare = isChosen ? meaning : substitute;
                Reassign(column => column.Meaning == spare, ColumnMeaning.Ignore);
            }
        }
    }

    /// <summary>The first of the best. If another is as good and has other values, the user is asked.</summary>
    private Column Choose(IEnumerable<Column> candidates)
    {
        Column[] best = [.. candidates.GroupBy(RankOf).OrderBy(equal => equal.Key).Last()];
        Column first = best[0];
        if (best.Skip(1).Any(column => Differ(column, first)))
        {
            string names = string.Join(" and ", best.Select(column => column.Label));
            string question = first.IsMappedByUser ? "Which is to be ignored?" : "Which is it?";
            string meaning = (first.IsMappedByUser ? ColumnMeaning.Ignore : first.Meaning).Name();
            _diagnostics.Ask(
                QuestionTopic.Column,
                _diagnostics.PlaceOf(best[1].HeaderCell),
                $"Columns {names} could each be the {Quote(first.Meaning.Title())}. {question}",
                best.Select(column => new QuestionChoice($"{column.Letter}={meaning}", $"Column {column.Label}")));
        }

        return first;
    }

    /// <summary>The user's mapping counts most, then having any values, then having the standard heading.</summary>
    private int RankOf(Column column)
    {
        bool hasValues = _rows.Any(row => !row[column.Index].IsBlank);
        return column.IsMappedByUser ? 4 : (hasValues ? 2 : 0) + (column.Heading.IsStandard ? 1 : 0);
    }

    private bool Differ(Column one, Column other) =>
        one.Heading.Unit != other.Heading.Unit || _rows.Any(row => row[one.Index].Text != row[other.Index].Text);

    private bool Has(ColumnMeaning? meaning) => Columns.Any(column => column.Meaning == meaning);

    private void Reassign(Func<Column, bool> which, ColumnMeaning meaning) =>
        Columns = [.. Columns.Select(column => which(column) ? column with { Meaning = meaning } : column)];
}
