using Amsaa.Import.Building;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Files;
using Amsaa.Import.Layout;

namespace Amsaa.Import;

/// <summary>Turns a planner's CSV, TSV or xlsx file into a portfolio. No input makes it throw.</summary>
public static class SheetImporter
{
    /// <param name="fileName">Only names the portfolio. The bytes say what kind of file it is.</param>
    public static ImportResult Import(ReadOnlyMemory<byte> bytes, string fileName, ImportOptions options)
    {
        var findings = new ImportDiagnostics(options);
        try
        {
            Sheet? sheet = FileKinds.IsWorkbook(bytes.Span) ? SheetChoice.Among(WorkbookFile.Read(bytes, findings), findings) : CsvFile.Read(bytes, findings);
            PipelineTable? table = sheet is null ? null : PipelineTable.Find(sheet, findings);
            return findings.Result(table is null ? null : PortfolioBuilder.Build(table, NameOf(fileName, options), findings));
        }
        catch (UnreadableException error)
        {
            findings.Refuse(error.Problem.Place, error.Problem.Cause, error.Problem.Fix);
            return findings.Result(null);
        }
    }

    private static string NameOf(string fileName, ImportOptions options) =>
        new[] { options.Name, options.Revises?.Name, Path.GetFileNameWithoutExtension(fileName) }.FirstOrDefault(name => !string.IsNullOrWhiteSpace(name)) ?? "portfolio";
}
