using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>Sorts the rows below the headings into lines of data and rows to skip, and carries names down.</summary>
internal sealed class RowClassifier(PipelineTable table, SheetRow header, ImportDiagnostics findings)
{
    private static readonly HashSet<string> TotalWords = ["total", "totals", "subtotal", "sum", "summe", "gesamt", "gesamtsumme", "zwischensumme", "toplam", "totaal", "totale"];
    private static readonly HashSet<string> BesideTotal = ["grand", "sub", "genel", "general", "all", "project", "projects", "portfolio", "cost", "costs"];
    private static readonly ColumnMeaning[] OfTask = [ColumnMeaning.Task, ColumnMeaning.Outcome, ColumnMeaning.Success, ColumnMeaning.Duration, ColumnMeaning.Cost, ColumnMeaning.Probability];

    private readonly List<SkippedRow> _skipped = [];
    private string _project = "", _task = "";

    public static SkippedRow Skipped(SheetRow row, string reason) => new(row.Number, reason, Clip(string.Join(", ", row.Cells.Take(4).Select(cell => Clip(cell.Text)))));

    public List<PipelineRow> LinesOf(List<SheetRow> rows)
    {
        List<PipelineRow> lines = [];
        int usualWidth = rows.CountBy(row => row.Width).OrderByDescending(width => width.Value).FirstOrDefault().Key;
        int lastFull = rows.LastOrDefault(row => row.Cells.Count > 1)?.Number ?? 0, previous = header.Number;
        foreach (SheetRow row in rows.TakeWhile(_ => !findings.IsFull))
        {
            if (ReasonToSkip(row, isLast: row.Number == lastFull, isApart: row.Number > previous + 1) is { } reason)
            {
                _skipped.Add(Skipped(row, reason));
            }
            else if (FitsHeadings(row, usualWidth) && LineOf(row) is { } line)
            {
                lines.Add(line);
            }

            previous = row.Number;
        }

        // A name alone on a row heads the tasks below it. With none below, it is a remark.
        HashSet<string> withTasks = [.. lines.Where(line => line.Task.Length > 0).Select(line => line.Project)];
        bool IsRemark(PipelineRow line) => line.Row.Cells.Count == 1 && !withTasks.Contains(line.Project);
        _skipped.AddRange(lines.Where(IsRemark).Select(line => Skipped(line.Row, "no tasks")));
        findings.Reading = findings.Reading with { SkippedRows = [.. findings.Reading.SkippedRows, .. _skipped.OrderBy(skipped => skipped.Row)] };
        return [.. lines.Where(line => !IsRemark(line))];
    }

    private string? ReasonToSkip(SheetRow row, bool isLast, bool isApart)
    {
        Cell project = table.CellOf(row, ColumnMeaning.Project), task = table.CellOf(row, ColumnMeaning.Task);
        bool IsBlank(params ColumnMeaning[] meanings) => meanings.All(meaning => table.CellOf(row, meaning).IsBlank);
        return !project.IsBlank && project.Text == header[project.Column].Text && task.Text == header[task.Column].Text ? "the headings again"
            : table.Columns.All(column => column.Meaning == ColumnMeaning.Ignore || row[column.Index] is { IsBlank: true } or { IsMerged: true }) ? "nothing in the columns that are used"
            : IsTotal(row, project, task) ? "a total"
            : row.Cells.Count == 1 && project.IsBlank && (task.IsBlank || isApart) ? "a remark"
            : isLast && IsBlank(ColumnMeaning.Project, ColumnMeaning.Task, ColumnMeaning.Outcome, ColumnMeaning.Success, ColumnMeaning.Probability, ColumnMeaning.Ptrs) && !IsBlank(ColumnMeaning.Cost) ? "a total with no label"
            : null;
    }

    // "Total synthesis" is a task, and a project may be called Total. But beside that name, "8 tasks" is a count.
    private bool IsTotal(SheetRow row, Cell project, Cell task)
    {
        static string[] WordsOf(Cell cell) => cell.Text.Length > SheetLimits.ValueLength ? [] : WordMatching.Words(cell.Text);
        bool countsTasks = WordsOf(task) is ["all"] or ["all", "tasks"] || (task.Text is [>= '0' and <= '9', ..] && WordsOf(project).All(word => TotalWords.Contains(word) || BesideTotal.Contains(word)));
        if (!task.IsVoid && !countsTasks)
        {
            return WordsOf(task) is var words && words.Any(TotalWords.Contains)
                && words.Except(WordMatching.Words(project.IsBlank ? _project : project.Text)).All(word => TotalWords.Contains(word) || BesideTotal.Contains(word));
        }

        return table.CellOf(row, ColumnMeaning.Outcome).IsBlank && new[] { project, row.Cells[0] }.Any(cell => WordsOf(cell).Any(TotalWords.Contains));
    }

    // An unquoted 1,250 splits in two, and moves every later value under the wrong heading.
    private bool FitsHeadings(SheetRow row, int usualWidth)
    {
        bool fits = row.Width <= header.Width || (row.Cells[^1].Column < header.Width && (row.Width == usualWidth || findings.Reading.Separator != "comma"));
        if (!fits)
        {
            findings.Refuse(
                findings.Sheet with { Row = row.Number },
                Invariant($"The row has {row.Width} cells, and the headings have {header.Width}, so its values may be under the wrong ones."),
                "Put quotes around any value with the separator in it, such as \"1,250\", or give every column a heading.");
        }

        return fits;
    }

    private PipelineRow? LineOf(SheetRow row)
    {
        Cell project = table.CellOf(row, ColumnMeaning.Project), task = table.CellOf(row, ColumnMeaning.Task);
        if (Array.Find([project, task], name => name.Text.Length > SheetLimits.NameLength) is { } wordy)
        {
            findings.Refuse(wordy, Invariant($"The name is over the limit of {SheetLimits.NameLength:N0} characters."), "Shorten it.");
            return null;
        }

        if (!project.IsBlank && project.Text is not ("\"" or "〃") && project.Text != _project)
        {
            (_project, _task) = (project.Text, "");
        }

        var line = new PipelineRow(table, row, _project, "");
        bool aboutTask = OfTask.Any(meaning => !line[meaning].IsBlank);
        _task = task.IsBlank && line.IsOutcome ? _task : task.Text;
        CellFaults.Report(project, findings);
        CellFaults.Report(task, findings);
        if (_project.Length == 0 || (aboutTask && _task.Length == 0))
        {
            findings.Refuse(_project.Length == 0 ? project : task, "It is blank.", _project.Length == 0 ? "Name the project on its first row." : "Name the task. If the row is a total, write Total here.");
            return null;
        }

        if (row.IsHidden)
        {
            findings.Note("The row is hidden or filtered out, and was read all the same.", row[-1]);
        }

        return line with { Task = aboutTask ? _task : "" };
    }
}
