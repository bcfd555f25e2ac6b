using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using DocumentFormat.OpenXml.Packaging;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Files;

/// <summary>What a cell's format says its number is.</summary>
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
            custom[format.NumberFormatId?.Value ?? 0] = format.FormatCode?.Value is { Length: <= LongestCode } code ? Parse(code) : General;
        }

        return [.. (styles?.CellFormats?.Elements<Xlsx.CellFormat>() ?? []).Select(style => style.NumberFormatId?.Value ?? 0).Select(id => custom.GetValueOrDefault(id) ?? BuiltIn(id))];
    }

    private static NumberFormat BuiltIn(uint id) => new(id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58), id is 9 or 10, "");

    private static NumberFormat Parse(string code)
    {
        string positive = code.Split(';')[0], pattern = Decoration().Replace(positive, "").Replace("General", "0", StringComparison.OrdinalIgnoreCase);
        string label = string.Concat(Decoration().Matches(positive).Select(match => match.Groups["shown"].Value));

        // A comma after the digits divides what is shown by 1,000. The "M" beside it is then not the unit of what is stored.
        return new NumberFormat(
            pattern.ToUpperInvariant().Any(code => code is 'D' or 'M' or 'Y' or 'H') && !pattern.Contains('#', StringComparison.Ordinal),
            pattern.Contains('%', StringComparison.Ordinal),
            pattern.TrimEnd().EndsWith(',') ? string.Concat(label.Where(WordMatching.IsCurrencySign)) : label);
    }

    [GeneratedRegex("""
        "(?<shown>[^"]*)"|\\(?<shown>.)|\[\$(?<shown>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(?<shown>\p{Sc})
        """)]
    private static partial Regex Decoration();
}
