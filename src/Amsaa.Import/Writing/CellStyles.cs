using DocumentFormat.OpenXml.Spreadsheet;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Writing;

/// <summary>An index into <see cref="CellStyles.Stylesheet"/>.</summary>
internal enum CellStyle
{
    Plain,
    Heading,
    Text,
    Amount,
    Percent,
    Time,
}

internal static class CellStyles
{
    // All but the last are built into the format.
    private const uint TwoDecimals = 4;
    private const uint WholePercent = 9;
    private const uint DateAndTime = 164;

    public static Stylesheet Stylesheet() => new(
        new NumberingFormats(new NumberingFormat { NumberFormatId = DateAndTime, FormatCode = @"yyyy\-mm\-dd\ hh:mm" }),
        new Fonts(
            new Font(new FontSize { Val = 11 }, new FontName { Val = "Calibri" }),
            new Font(new Bold(), new FontSize { Val = 11 }, new FontName { Val = "Calibri" })),

        // Excel reserves the first two fills.
        new Fills(
            new Fill(new PatternFill { PatternType = PatternValues.None }),
            new Fill(new PatternFill { PatternType = PatternValues.Gray125 }),
            new Fill(new PatternFill(new ForegroundColor { Rgb = "FFE3EAF2" }) { PatternType = PatternValues.Solid })),
        new Borders(new Border()),
        new CellStyleFormats(new CellFormat()),
        new CellFormats(
            Format(0),
            new CellFormat { FontId = 1, FillId = 2, FormatId = 0, ApplyFont = true, ApplyFill = true },
            new CellFormat { FormatId = 0, QuotePrefix = true },
            Format(TwoDecimals),
            Format(WholePercent),
            Format(DateAndTime)),
        new Xlsx.CellStyles(new Xlsx.CellStyle { Name = "Normal", FormatId = 0, BuiltinId = 0 }));

    private static CellFormat Format(uint numberFormat) =>
        new() { NumberFormatId = numberFormat, FormatId = 0, ApplyNumberFormat = true };
}
