using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using DocumentFormat.OpenXml;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Files;

/// <summary>Gives a workbook's cell the value that was saved with it. A date becomes ISO text.</summary>
internal sealed partial class StoredCells(List<string> sharedStrings, NumberFormat[] formats, DateOnly epoch)
{
    private const double Largest = 1e20, LastSerial = 2_900_000;

    /// <summary>Of a string with or without styled runs. Its phonetic guides are no part of it.</summary>
    public static string TextOf(OpenXmlElement? item) => Unescape(string.Concat(item?.ChildElements.Where(part => part is Xlsx.Text or Xlsx.Run).Select(part => part.InnerText) ?? []));

    public Cell Read(Xlsx.Cell element, int row, int column)
    {
        var blank = new Cell(row, column, "");
        string? saved = element.CellValue?.Text, type = element.DataType?.InnerText;
        if (element.CellFormula is { } formula && element.InlineString is null && (saved is null || (saved.Length == 0 && type != "str")))
        {
            return blank with { Text = $"={WordMatching.Tidy(formula.Text)}", Fault = "is a formula with no saved value" };
        }

        return type switch
        {
            "inlineStr" => blank with { Text = TextOf(element.InlineString) },
            _ when string.IsNullOrEmpty(saved) => blank,
            "s" => blank with { Text = sharedStrings[int.Parse(saved, CultureInfo.InvariantCulture)] },
            "b" => blank with { Text = saved is "1" or "true" ? "TRUE" : "FALSE" },
            "e" => blank with { Text = Unescape(saved), Fault = "is a formula's error" },
            "str" or "d" => blank with { Text = Unescape(saved) },
            _ => Numeric(blank, saved, formats.ElementAtOrDefault((int)(element.StyleIndex?.Value ?? 0)) ?? NumberFormat.General),
        };
    }

    private Cell Numeric(Cell blank, string saved, NumberFormat format)
    {
        if (!double.TryParse(saved, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !(Math.Abs(value) < Largest))
        {
            return blank with { Text = Unescape(saved) };
        }

        if (format.IsDate && value is >= 0 and < LastSerial)
        {
            return blank with { Text = epoch.AddDays((int)value).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture) };
        }

        // The conversion keeps 15 digits, as a spreadsheet shows them, so 0.30000000000000004 is 0.3.
        decimal number = double.IsInteger(value) ? decimal.Parse(value.ToString("F0", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : (decimal)value;
        number *= format.IsPercent ? 100 : 1;
        string percent = format.IsPercent ? "%" : "";
        return blank with { Text = Invariant($"{number:0.############################}{percent}"), Number = number, Label = format.IsPercent ? percent : format.Label };
    }

    private static string Unescape(string text) =>
        WordMatching.Tidy(Escaped().Replace(text, match => ((char)int.Parse(match.Groups[1].ValueSpan, NumberStyles.HexNumber, CultureInfo.InvariantCulture)).ToString()));

    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escaped();
}
