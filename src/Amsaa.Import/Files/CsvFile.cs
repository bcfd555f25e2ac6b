using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using CsvHelper;
using CsvHelper.Configuration;

namespace Amsaa.Import.Files;

/// <summary>
/// Reads separated text. Unless a <c>sep=</c> line names the separator, it is the one that gives the best headings.
/// </summary>
internal static partial class CsvFile
{
    private const int SampledChars = 1 << 16;

    // Blank fields cost the parser memory too. This allows for a sheet saved with a million empty rows.
    private const int MostFields = 12_000_000;

    private static readonly OrderedDictionary<char, string> Separators = new()
    {
        [','] = "comma",
        [';'] = "semicolon",
        ['\t'] = "tab",
        ['|'] = "bar",
    };

    /// <summary>Null while a question is open.</summary>
    public static Sheet? Read(ReadOnlyMemory<byte> bytes, ImportDiagnostics diagnostics)
    {
        if (TextEncodings.Decode(bytes, diagnostics)?.ReplaceLineEndings("\n") is not { } text)
        {
            return null;
        }

        // CsvHelper's DetectDelimiter only counts characters, so decimal commas or a title can mislead it.
        string sample = text[..Math.Min(text.Length, SampledChars)];
        SeparatorFit best = Separators.Keys
            .Select(candidate => FitOf(candidate, sample, diagnostics.Options))
            .MaxBy(fit => (fit.KnownHeadings, fit.WidestRow));
        if (best.KnownHeadings < HeaderSearch.EnoughHeadings)
        {
            FileKinds.ThrowIfOtherText(text);
        }

        Match declared = SeparatorLine().Match(sample);
        char separator = declared.Success ? declared.Groups[1].Value[0] : best.Separator;
        string name = Separators.GetValueOrDefault(separator, separator.ToString());
        diagnostics.Reading = diagnostics.Reading with { Separator = name };
        int fields = text.AsSpan().Count(separator) + text.AsSpan().Count('\n');
        SheetLimits.Check(fields, MostFields, "cells, counting the empty ones");
        return new Sheet(null, [.. Rows(text, separator)]);
    }

    private static SeparatorFit FitOf(char separator, string sample, ImportOptions options)
    {
        List<SheetRow> rows = [];
        try
        {
            foreach (SheetRow row in Rows(sample, separator).Take(SheetLimits.HeaderRows))
            {
                rows.Add(row);
            }
        }
        catch (UnreadableException)
        {
            // The sample may end inside quotes, or the separator may be the wrong one. The rows so far will do.
        }

        int widest = rows.Select(row => row.Cells.Count).DefaultIfEmpty().Max();
        return new SeparatorFit(separator, HeaderSearch.Best(rows, options).KnownHeadings, widest);
    }

    private static IEnumerable<SheetRow> Rows(string text, char separator)
    {
        int number = 0;
        var budget = new CellBudget();
        using var parser = new CsvParser(new StringReader(text), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = bad => ThrowIfUnclosedQuote(bad.Field, number),
        });
        while (parser.Read())
        {
            number++;
            var row = new SheetRow(number, []) { Width = parser.Count };
            for (int column = 0; column < parser.Count; column++)
            {
                if (WordMatching.Tidy(parser[column]) is { Length: > 0 } value)
                {
                    budget.Add(row, new Cell(number, column, value));
                }
            }

            if (row.Cells.Count > 0)
            {
                yield return row;
            }
        }
    }

    // A stray quote, as in 5" plate, does no harm unless it swallows the rows that follow.
    private static void ThrowIfUnclosedQuote(string field, int row)
    {
        if (field.TrimEnd().Contains('\n', StringComparison.Ordinal))
        {
            throw new UnreadableException(
                "A quotation mark opens a cell in this row, and is not closed where the cell ends.",
                "Close it or remove it.",
                row);
        }
    }

    [GeneratedRegex("""\A"?sep=([,;\t|:^~])""", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SeparatorLine();

    private readonly record struct SeparatorFit(char Separator, int KnownHeadings, int WidestRow);
}
