using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Files;

/// <summary>Reads a workbook's visible sheets, and a hidden one if it is asked for. Formulas are never run.</summary>
/// <remarks>
/// The Open XML SDK parses the file. Not ExcelDataReader, which reads #REF! and an unsaved formula as blank cells.
/// </remarks>
internal static class WorkbookFile
{
    public static List<Sheet> Read(ReadOnlyMemory<byte> bytes, ImportDiagnostics diagnostics)
    {
        try
        {
            using var file = new MemoryStream(bytes.ToArray(), writable: false);
            WorkbookZip.Check(file);
            using SpreadsheetDocument document = SpreadsheetDocument.Open(file, isEditable: false);
            WorkbookPart book = document.WorkbookPart ?? throw new InvalidDataException("It has no workbook part.");
            return ReadSheets(book, diagnostics);
        }
        catch (Exception error) when (error is not (UnreadableException or OutOfMemoryException))
        {
            // The zip, packaging and XML libraries throw a dozen types of exception for a damaged file.
            string cause = $"The workbook is damaged or cut short: {Clip(error.Message)}";
            throw new UnreadableException(cause, FileKinds.SaveAs);
        }
    }

    private static List<Sheet> ReadSheets(WorkbookPart book, ImportDiagnostics diagnostics)
    {
        Xlsx.Sheet[] listed = [.. book.Workbook?.Sheets?.Elements<Xlsx.Sheet>() ?? []];
        SheetLimits.Check(listed.Length, SheetLimits.Sheets, "sheets");
        DateOnly epoch = book.Workbook?.WorkbookProperties?.Date1904?.Value == true ? Sheet.Epoch1904 : Sheet.Epoch1900;
        var reader = new WorksheetReader(new StoredCells(SharedStrings(book), NumberFormat.AllOf(book), epoch));
        string? wanted = diagnostics.Options.Answers.GetValueOrDefault(QuestionTopic.Sheet);
        List<Sheet> sheets = [];
        HashSet<WorksheetPart> seen = [];
        foreach (Xlsx.Sheet entry in listed)
        {
            string name = entry.Name?.Value ?? "";
            bool isHidden = entry.State?.InnerText is "hidden" or "veryHidden";
            if (isHidden && !name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            {
                diagnostics.Note($"The hidden sheet {Quote(name)} was not read.");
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
