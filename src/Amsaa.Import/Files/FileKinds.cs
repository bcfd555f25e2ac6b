using Amsaa.Import.Cells;

namespace Amsaa.Import.Files;

/// <summary>Tells a workbook from text by its first bytes, and names the kinds of file given by mistake.</summary>
internal static class FileKinds
{
    public const string SaveAs = "Open it in your spreadsheet program, and save it as .xlsx or CSV.";

    /// <exception cref="UnreadableException">It is neither, or is too large.</exception>
    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => bytes switch
    {
        { Length: > SheetLimits.FileBytes } => throw SheetLimits.Exceeded(SheetLimits.FileBytes >> 20, "MB"),
        [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => true,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new UnreadableException(
            "It is an old .xls workbook, or one with a password.", "Save it as .xlsx with no password, or as CSV."),
        [0x1F, 0x8B, ..] => throw new UnreadableException("It is compressed with gzip.", "Unpack it first."),
        _ when bytes.StartsWith("%PDF"u8) => throw new UnreadableException(
            "It is a PDF, not a spreadsheet.", "Give the .xlsx or CSV file that it was printed from."),
        _ => false,
    };

    /// <summary>For text in which no headings were found.</summary>
    public static void ThrowIfOtherText(string text)
    {
        switch (text.AsSpan().TrimStart(" \t\n,;"))
        {
            case []:
                throw new UnreadableException(
                    "The file is empty.", "Give a sheet with a row of headings, and a row for each task.");
            case ['{' or '[', ..]:
                throw new UnreadableException(
                    "It is JSON, not a spreadsheet.",
                    "A portfolio file needs no import. Check it with amsaa validate.");
            case ['<', ..]:
                throw new UnreadableException("It is a web page or XML, not a spreadsheet.", SaveAs);
        }
    }
}
