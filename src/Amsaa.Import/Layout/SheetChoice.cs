using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>Chooses the one sheet of a workbook that holds the pipeline, or asks which it is.</summary>
internal static class SheetChoice
{
    /// <summary>Null while that is an open question.</summary>
    public static Sheet? Among(List<Sheet> sheets, ImportDiagnostics findings)
    {
        Sheet[] filled = [.. sheets.Where(sheet => sheet.Rows.Count > 0)];
        if (filled is [])
        {
            throw new UnreadableException("The workbook has no visible sheet with anything in it.", "Give one with a row of headings, and a row for each task.");
        }

        Sheet[] likely = [.. filled.Where(sheet => HeaderSearch.Best(sheet.Rows, findings.Options).Known >= HeaderSearch.Enough)];
        string? wanted = findings.Options.Answers.GetValueOrDefault(QuestionTopic.Sheet);
        Sheet? chosen = wanted is null && (likely.Length == 1 || filled.Length == 1) ? likely.FirstOrDefault(filled[0]) : Ask(filled, likely, wanted, findings);
        if (chosen is not null && filled.Length > 1)
        {
            findings.Note($"Other sheets were not used: {string.Join(", ", filled.Where(sheet => sheet != chosen).Select(sheet => Quote(sheet.Name ?? "")))}.");
        }

        findings.Reading = findings.Reading with { Sheet = chosen?.Name };
        return chosen;
    }

    private static Sheet? Ask(Sheet[] filled, Sheet[] likely, string? wanted, ImportDiagnostics findings)
    {
        Sheet? named = filled.FirstOrDefault(sheet => string.Equals(sheet.Name, wanted, StringComparison.OrdinalIgnoreCase));
        string doubt = wanted is not null && named is null ? $"There is no sheet {Quote(wanted)} with anything in it. " : "";
        findings.Ask(
            QuestionTopic.Sheet,
            new SheetPlace(),
            $"{doubt}Which sheet holds the pipeline?",
            filled.OrderByDescending(likely.Contains).Select(sheet => new QuestionChoice(
                (ReferenceEquals(sheet, named) ? wanted : sheet.Name) ?? "",
                Invariant($"{Quote(sheet.Name ?? "")}, with {sheet.Rows.Count:N0} rows{(likely.Contains(sheet) ? " and the headings of a pipeline" : "")}"))));
        return named;
    }
}
