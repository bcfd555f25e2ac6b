using System.IO.Compression;
using System.Xml;
using Amsaa.Import.Cells;

namespace Amsaa.Import.Files;

/// <summary>
/// Checks a workbook's zip file before it is parsed. The Open XML SDK has no limit on depth, and deep XML would
/// overflow its stack, which ends the process.
/// </summary>
internal static class WorkbookZip
{
    private const int MostParts = 2_000;
    private const int MostElements = 4_000_000;
    private const int MostLevels = 64;

    // Other kinds of zip file, by a part that only they have.
    private static readonly (string Part, string Kind)[] OtherKinds =
    [
        ("content.xml", "an OpenDocument file, such as .ods"),
        ("xl/workbook.bin", "a binary .xlsb workbook"),
        ("word/document.xml", "a Word document"),
    ];

    public static void Check(Stream file)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        SheetLimits.Check(zip.Entries.Count, MostParts, "parts");

        // .NET unpacks no more of a part than its declared length, so a false one gains nothing.
        if (zip.Entries.Sum(part => (decimal)(ulong)part.Length) > SheetLimits.UnpackedBytes)
        {
            throw SheetLimits.Exceeded(SheetLimits.UnpackedBytes >> 20, "MB when unpacked");
        }

        if (OtherKindOf(zip) is { } kind)
        {
            throw new UnreadableException($"It is {kind}, and not an .xlsx workbook.", FileKinds.SaveAs);
        }

        int elements = 0;
        foreach (ZipArchiveEntry part in zip.Entries)
        {
            using Stream stream = part.Open();
            CountElements(stream, ref elements);
        }
    }

    private static string? OtherKindOf(ZipArchive zip)
    {
        foreach ((string part, string kind) in OtherKinds)
        {
            if (zip.GetEntry(part) is not null)
            {
                return kind;
            }
        }

        return zip.GetEntry("[Content_Types].xml") is null ? "a zip file with no workbook in it" : null;
    }

    private static void CountElements(Stream part, ref int elements)
    {
        try
        {
            using var xml = XmlReader.Create(part);
            while (xml.Read())
            {
                elements += xml.NodeType == XmlNodeType.Element ? 1 : 0;
                SheetLimits.Check(elements, MostElements, "XML elements");
                SheetLimits.Check(xml.Depth, MostLevels, "levels of XML");
            }
        }
        catch (XmlException)
        {
            // A picture, or damage at which the library will stop too.
        }
    }
}
