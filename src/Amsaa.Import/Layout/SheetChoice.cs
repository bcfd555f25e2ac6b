using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>Chooses the one sheet of a workbook that holds the pipeline, or asks which it is.</summary>
internal static class SheetChoice
{
    /// <summary>Null while that is an open question.</summary>
    public static Sheet? Among(List<Sheet> sheets, ImportDiagnostics diagnostics)
    {
        Sheet[] filled = [.. sheets.Where(sheet => sheet.Rows.Count > 0)];
        if (filled is [])
        {
            throw new UnreadableException(
                "The workbook has no visible sheet with anything in it.",
                "Give one with a row of headings, and a row for each task.");
        }

        Sheet[] likely = [.. filled.Where(sheet => HasHeadings(sheet, diagnostics.Options))];
        string? wanted = diagnostics.Options.Answers.GetValueOrDefault(QuestionTopic.Sheet);
        bool isObvious = wanted is null && (likely.Length == 1 || filled.Length == 1);
        Sheet? chosen = isObvious ? likely.FirstOrDefault(filled[0]) : Ask(filled, likely, wanted, diagnostics);
        if (chosen is not null && filled.Length > 1)
        {
            IEnumerable<string> others = filled.Where(sheet => sheet != chosen).Select(QuotedName);
            diagnostics.Note($"Other sheets were not used: {string.Join(", ", others)}.");
        }

        diagnostics.Reading = diagnostics.Reading with { Sheet = chosen?.Name };
        return chosen;
    }

    private static string QuotedName(Sheet sheet) => Quote(sheet.Name ?? "");

    private static bool HasHeadings(Sheet sheet, ImportOptions options) =>
        HeaderSearch.Best(sheet.Rows, options).KnownHeadings >= HeaderSearch.EnoughHeadings;

    private static Sheet? Ask(Sheet[] filled, Sheet[] likely, string? wanted, ImportDiagnostics diagnostics)
    {
        bool IsWanted(Sheet sheet) => string.Equals(sheet.Name, wanted, StringComparison.OrdinalIgnoreCase);
        Sheet? named = Array.Find(filled, IsWanted);
        string question = "Which sheet holds the pipeline?";
        if (wanted is not null && named is null)
        {
            question = $"There is no sheet {Quote(wanted)} with anything in it. {question}";
        }

        IEnumerable<QuestionChoice> choices = filled.OrderByDescending(likely.Contains).Select(ChoiceOf);
        diagnostics.Ask(QuestionTopic.Sheet, new SheetPlace(), question, choices);
        return named;

        QuestionChoice ChoiceOf(Sheet sheet)
        {
            // Spelt as the user typed it, so that it counts as the answer in any case of letters.
            string value = (ReferenceEquals(sheet, named) ? wanted : sheet.Name) ?? "";
            string headings = likely.Contains(sheet) ? " and the headings of a pipeline" : "";
            return new(value, Invariant($"{QuotedName(sheet)}, with {sheet.Rows.Count:N0} rows{headings}"));
        }
    }
}
