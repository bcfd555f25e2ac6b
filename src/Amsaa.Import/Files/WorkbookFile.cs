using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Files;

/// <summary>Reads a workbook's visible sheets, and a hidden one if it is asked for. Formulas are never run.</summary>
internal static class WorkbookFile
{
    public static List<Sheet> Read(ReadOnlyMemory<byte> bytes, ImportDiagnostics findings)
    {
        try
        {
            using var file = new MemoryStream(bytes.ToArray(), writable: false);
            WorkbookZip.Check(file);
            using SpreadsheetDocument document = SpreadsheetDocument.Open(file, isEditable: false);
            return ReadSheets(document.WorkbookPart ?? throw new InvalidDataException("It has no workbook part."), findings);
        }
        catch (Exception error) when (error is not (UnreadableException or OutOfMemoryException))
        {
            // The zip, packaging and XML libraries throw a dozen types of exception for a damaged file.
            throw new UnreadableException($"The workbook is damaged or cut short: {Clip(error.Message)}", FileKinds.SaveAs);
        }
    }

    private static List<Sheet> ReadSheets(WorkbookPart book, ImportDiagnostics findings)
    {
        Xlsx.Sheet[] listed = [.. book.Workbook?.Sheets?.Elements<Xlsx.Sheet>() ?? []];
        SheetLimits.Check(listed.Length, SheetLimits.Sheets, "sheets");
        DateOnly epoch = book.Workbook?.WorkbookProperties?.Date1904?.Value == true ? Sheet.Epoch1904 : Sheet.Epoch1900;
        var reader = new WorksheetReader(new StoredCells(SharedStrings(book), NumberFormat.AllOf(book), epoch));
        string? wanted = findings.Options.Answers.GetValueOrDefault(QuestionTopic.Sheet);
        List<Sheet> sheets = [];
        HashSet<WorksheetPart> seen = [];
        foreach (Xlsx.Sheet entry in listed)
        {
            string name = entry.Name?.Value ?? "";
            if (entry.State?.InnerText is "hidden" or "veryHidden" && !name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            {
                findings.Note($"The hidden sheet {Quote(name)} was not read.");
            }
            else if (book.GetPartById(entry.Id?.Value ?? "") is WorksheetPart part && seen.Add(part))
            {
                sheets.Add(new Sheet(name, reader.Read(part)) { Epoch = epoch });
            }
        }

        return sheets;
    }

    private static List<string> SharedStrings(WorkbookPart book)
    {
        List<string> strings = [];
        if (book.SharedStringTablePart is { } part)
        {
            using var xml = OpenXmlReader.Create(part);
            while (xml.Read())
            {
                if (xml.IsStartElement && xml.ElementType == typeof(Xlsx.SharedStringItem))
                {
                    strings.Add(StoredCells.TextOf(xml.LoadCurrentElement()));
                }
            }
        }

        return strings;
    }
}
