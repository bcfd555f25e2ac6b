using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using DocumentFormat.OpenXml.Packaging;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Files;

/// <summary>What a cell's format says its number is.</summary>
/// <remarks>Not ExcelNumberFormat, which exposes no label or per cent sign, and takes #,##0 M for a date.</remarks>
/// <param name="Label">The text that it shows beside the number, such as <c>€</c> or <c>weeks</c>.</param>
internal sealed partial record NumberFormat(bool IsDate, bool IsPercent, string Label)
{
    private const int LongestCode = 255;

    public static NumberFormat General { get; } = new(false, false, "");

    /// <summary>By a cell's style index.</summary>
    public static NumberFormat[] AllOf(WorkbookPart book)
    {
        Xlsx.Stylesheet? styles = book.WorkbookStylesPart?.Stylesheet;
        Dictionary<uint, NumberFormat> custom = [];
        foreach (Xlsx.NumberingFormat format in styles?.NumberingFormats?.Elements<Xlsx.NumberingFormat>() ?? [])
        {
            custom[format.NumberFormatId?.Value ?? 0] = Parse(format.FormatCode?.Value);
        }

        return
        [
            .. (styles?.CellFormats?.Elements<Xlsx.CellFormat>() ?? [])
                .Select(style => style.NumberFormatId?.Value ?? 0)
                .Select(id => custom.GetValueOrDefault(id) ?? BuiltIn(id)),
        ];
    }

    // A workbook names the formats of ECMA-376 by their numbers alone.
    private static NumberFormat BuiltIn(uint id) => new(
        IsDate: id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58),
        IsPercent: id is 9 or 10,
        Label: "");

    private static NumberFormat Parse(string? code)
    {
        if (code is null || code.Length > LongestCode)
        {
            return General;
        }

        // The first section is the one for positive numbers.
        string section = code.Split(';')[0];
        string pattern = Decoration().Replace(section, "").Replace("General", "0", StringComparison.OrdinalIgnoreCase);
        string label = string.Concat(Decoration().Matches(section).Select(match => match.Groups["shown"].Value));
        bool hasDateLetters = pattern.ToUpperInvariant().Any(letter => letter is 'D' or 'M' or 'Y' or 'H');

        // A last comma shows the number in thousands, so an "M" beside it is not the unit of the stored number.
        bool isScaled = pattern.TrimEnd().EndsWith(',');
        return new NumberFormat(
            IsDate: hasDateLetters && !pattern.Contains('#', StringComparison.Ordinal),
            IsPercent: pattern.Contains('%', StringComparison.Ordinal),
            Label: isScaled ? string.Concat(label.Where(WordMatching.IsCurrencySign)) : label);
    }

    // Quoted or escaped text, a currency such as [$€-407], a colour or condition, padding, or a bare currency sign.
    [GeneratedRegex("""
        "(?<shown>[^"]*)"|\\(?<shown>.)|\[\$(?<shown>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(?<shown>\p{Sc})
        """)]
    private static partial Regex Decoration();
}
