using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using CsvHelper;
using CsvHelper.Configuration;

namespace Amsaa.Import.Files;

/// <summary>Reads separated text. Unless a <c>sep=</c> line names the separator, it is the one that gives the best row of headings.</summary>
internal static partial class CsvFile
{
    private const int SampledChars = 1 << 16;

    // Blank fields cost the parser memory too. This allows for a sheet saved with a million empty rows.
    private const int MostFields = 12_000_000;

    private static readonly OrderedDictionary<char, string> Separators = new() { [','] = "comma", [';'] = "semicolon", ['\t'] = "tab", ['|'] = "bar" };

    /// <summary>Null while a question is open.</summary>
    public static Sheet? Read(ReadOnlyMemory<byte> bytes, ImportDiagnostics findings)
    {
        if (TextEncodings.Decode(bytes, findings)?.ReplaceLineEndings("\n") is not { } text)
        {
            return null;
        }

        string sample = text[..Math.Min(text.Length, SampledChars)];
        (char separator, int known) = Separators.Keys.Select(mark => (Mark: mark, Fit: Fit(sample, mark, findings.Options))).OrderByDescending(tried => tried.Fit)
            .Select(best => (best.Mark, best.Fit.Known)).First();
        if (known < HeaderSearch.Enough && FileKinds.Mistaken(text) is { } mistaken)
        {
            throw mistaken;
        }

        separator = Declared().Match(sample) is { Success: true } line ? line.Groups[1].Value[0] : separator;
        findings.Reading = findings.Reading with { Separator = Separators.GetValueOrDefault(separator, separator.ToString()) };
        return text.AsSpan().Count(separator) + text.AsSpan().Count('\n') > MostFields
            ? throw SheetLimits.Passed(MostFields, "cells, counting the empty ones")
            : new Sheet(null, [.. Rows(text, separator)]);
    }

    private static (int Known, int Widest) Fit(string sample, char separator, ImportOptions options)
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
            // The sample may end inside quotes, and a wrong separator may find a fault that is not there. The rows so far will do.
        }

        return (HeaderSearch.Best(rows, options).Known, rows.Select(row => row.Cells.Count).DefaultIfEmpty().Max());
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

            // A stray quote, as in 5" plate, does no harm unless it swallows the rows that follow.
            BadDataFound = bad => _ = bad.Field.TrimEnd().Contains('\n', StringComparison.Ordinal)
                ? throw new UnreadableException("A quotation mark opens a cell in this row, and is not closed where the cell ends.", "Close it or remove it.", number)
                : 0,
        });
        while (parser.Read())
        {
            var row = new SheetRow(++number, []) { Width = parser.Count };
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

    [GeneratedRegex("""\A"?sep=([,;\t|:^~])""", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Declared();
}
