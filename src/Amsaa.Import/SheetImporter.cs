using Amsaa.Import.Building;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Files;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import;

/// <summary>Turns a planner's CSV, TSV or xlsx file into a portfolio. No input makes it throw.</summary>
public static class SheetImporter
{
    /// <param name="fileName">Only names the portfolio. The bytes say what kind of file it is.</param>
    public static ImportResult Import(ReadOnlyMemory<byte> bytes, string fileName, ImportOptions options)
    {
        var diagnostics = new ImportDiagnostics(options);
        try
        {
            return diagnostics.Result(Read(bytes, NameOf(fileName, options), diagnostics));
        }
        catch (UnreadableException error)
        {
            diagnostics.Refuse(error.Problem.Place, error.Problem.Cause, error.Problem.Fix);
            return diagnostics.Result(null);
        }
    }

    private static Portfolio? Read(ReadOnlyMemory<byte> bytes, string name, ImportDiagnostics diagnostics)
    {
        Sheet? sheet = FileKinds.IsWorkbook(bytes.Span)
            ? SheetChoice.Among(WorkbookFile.Read(bytes, diagnostics), diagnostics)
            : CsvFile.Read(bytes, diagnostics);
        PipelineTable? table = sheet is null ? null : PipelineTable.Find(sheet, diagnostics);
        return table is null ? null : PortfolioBuilder.Build(table, name, diagnostics);
    }

    private static string NameOf(string fileName, ImportOptions options)
    {
        string?[] names = [options.Name, options.Revises?.Name, Path.GetFileNameWithoutExtension(fileName)];
        return names.FirstOrDefault(name => !string.IsNullOrWhiteSpace(name)) ?? "portfolio";
    }
}
