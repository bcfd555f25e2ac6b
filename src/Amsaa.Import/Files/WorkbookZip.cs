using System.IO.Compression;
using System.Xml;
using Amsaa.Import.Cells;

namespace Amsaa.Import.Files;

/// <summary>Looks over a workbook's zip file, so that the library is given nothing that would exhaust its memory or its stack.</summary>
internal static class WorkbookZip
{
    private const int MostParts = 2_000, MostElements = 4_000_000, Deepest = 64;

    public static void Check(Stream file)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        SheetLimits.Check(zip.Entries.Count, MostParts, "parts");

        // .NET unpacks no more of a part than its declared length, so a false one gains nothing.
        if (zip.Entries.Sum(part => (decimal)(ulong)part.Length) > SheetLimits.UnpackedBytes)
        {
            throw SheetLimits.Passed(SheetLimits.UnpackedBytes >> 20, "MB when unpacked");
        }

        string? mistaken = zip.GetEntry("content.xml") is not null ? "an OpenDocument file, such as .ods"
            : zip.GetEntry("xl/workbook.bin") is not null ? "a binary .xlsb workbook"
            : zip.GetEntry("word/document.xml") is not null ? "a Word document"
            : zip.GetEntry("[Content_Types].xml") is null ? "a zip file with no workbook in it"
            : null;
        if (mistaken is not null)
        {
            throw new UnreadableException($"It is {mistaken}, and not an .xlsx workbook.", FileKinds.SaveAs);
        }

        int elements = 0;
        foreach (ZipArchiveEntry part in zip.Entries)
        {
            using Stream stream = part.Open();
            CountElements(stream, ref elements);
        }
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
                SheetLimits.Check(xml.Depth, Deepest, "levels of XML");
            }
        }
        catch (XmlException)
        {
            // A picture, or damage at which the library will stop too.
        }
    }
}
