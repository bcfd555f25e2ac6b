using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using DocumentFormat.OpenXml;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Files;

/// <summary>Gives a workbook's cell the value that was saved with it. A date becomes ISO text.</summary>
internal sealed partial class StoredCells(List<string> sharedStrings, NumberFormat[] formats, DateOnly epoch)
{
    private const double LargestNumber = 1e20;
    private const double LastDateSerial = 2_900_000;

    /// <summary>Of a string with or without styled runs. Its phonetic guides are left out.</summary>
    public static string TextOf(OpenXmlElement? item)
    {
        IEnumerable<OpenXmlElement> parts = item?.ChildElements.Where(part => part is Xlsx.Text or Xlsx.Run) ?? [];
        return Unescape(string.Concat(parts.Select(part => part.InnerText)));
    }

    public Cell Read(Xlsx.Cell element, int row, int column)
    {
        var blank = new Cell(row, column, "");
        string? saved = element.CellValue?.Text;
        string? type = element.DataType?.InnerText;

        // A formula whose result is text may have saved an empty one.
        bool hasValue = element.InlineString is not null || saved is { Length: > 0 } || (saved is "" && type == "str");
        if (element.CellFormula is { } formula && !hasValue)
        {
            string text = $"={WordMatching.Tidy(formula.Text)}";
            return blank with { Text = text, Fault = "is a formula with no saved value" };
        }

        return type switch
        {
            "inlineStr" => blank with { Text = TextOf(element.InlineString) },
            _ when string.IsNullOrEmpty(saved) => blank,
            "s" => blank with { Text = sharedStrings[int.Parse(saved, CultureInfo.InvariantCulture)] },
            "b" => blank with { Text = saved is "1" or "true" ? "TRUE" : "FALSE" },
            "e" => blank with { Text = Unescape(saved), Fault = "is a formula's error" },
            "str" or "d" => blank with { Text = Unescape(saved) },
            _ => Numeric(blank, saved, FormatOf(element)),
        };
    }

    // The cast keeps 15 digits, as a spreadsheet shows them, so 0.30000000000000004 is 0.3. A whole number keeps all.
    private static decimal ToDecimal(double value) => double.IsInteger(value)
        ? decimal.Parse(value.ToString("F0", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        : (decimal)value;

    // Not XmlConvert.DecodeName, which also decodes what a workbook leaves alone, such as _X0041_.
    private static string Unescape(string text) => WordMatching.Tidy(Escape().Replace(text, Decode));

    private static string Decode(Match escape) => ((char)Convert.ToInt32(escape.Groups[1].Value, 16)).ToString();

    private NumberFormat FormatOf(Xlsx.Cell element) =>
        formats.ElementAtOrDefault((int)(element.StyleIndex?.Value ?? 0)) ?? NumberFormat.General;

    private Cell Numeric(Cell blank, string saved, NumberFormat format)
    {
        bool isNumber = double.TryParse(saved, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (!isNumber || double.IsNaN(value) || Math.Abs(value) >= LargestNumber)
        {
            return blank with { Text = Unescape(saved) };
        }

        if (format.IsDate && value is >= 0 and < LastDateSerial)
        {
            return blank with { Text = Invariant($"{epoch.AddDays((int)value):yyyy-MM-dd}") };
        }

        decimal number = ToDecimal(value) * (format.IsPercent ? 100 : 1);
        string digits = Invariant($"{number:0.############################}");
        return format.IsPercent
            ? blank with { Text = $"{digits}%", Number = number, Label = "%" }
            : blank with { Text = digits, Number = number, Label = format.Label };
    }

    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escape();
}
