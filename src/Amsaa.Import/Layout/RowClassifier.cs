using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>Sorts the rows below the headings into rows of data and rows to skip, and carries names down.</summary>
internal sealed class RowClassifier(PipelineTable table, SheetRow header, ImportDiagnostics diagnostics)
{
    private static readonly HashSet<string> TotalWords =
    [
        "total", "totals", "subtotal", "sum", "summe", "gesamt", "gesamtsumme", "zwischensumme", "toplam", "totaal",
        "totale",
    ];

    private static readonly HashSet<string> WordsBesideTotal =
        ["grand", "sub", "genel", "general", "all", "project", "projects", "portfolio", "cost", "costs"];

    private static readonly ColumnMeaning[] TaskColumns =
    [
        ColumnMeaning.Task, ColumnMeaning.Outcome, ColumnMeaning.Success, ColumnMeaning.Duration, ColumnMeaning.Cost,
        ColumnMeaning.Probability,
    ];

    private static readonly ColumnMeaning[] BlankInUnlabelledTotal =
    [
        ColumnMeaning.Project, ColumnMeaning.Task, ColumnMeaning.Outcome, ColumnMeaning.Success,
        ColumnMeaning.Probability, ColumnMeaning.Ptrs,
    ];

    // The names that a blank cell takes from the rows above.
    private string _project = "";
    private string _task = "";

    public static SkippedRow Skipped(SheetRow row, string reason) =>
        new(row.Number, reason, Clip(string.Join(", ", row.Cells.Take(4).Select(cell => Clip(cell.Text)))));

    public List<PipelineRow> DataRowsOf(List<SheetRow> rows)
    {
        List<PipelineRow> data = [];
        List<SkippedRow> skipped = [];
        int usualWidth = rows.CountBy(row => row.Width).OrderByDescending(width => width.Value).FirstOrDefault().Key;
        int lastOfTable = rows.LastOrDefault(row => row.Cells.Count > 1)?.Number ?? 0;
        int previous = header.Number;
        foreach (SheetRow row in rows.TakeWhile(_ => !diagnostics.IsFull))
        {
            bool followsGap = row.Number > previous + 1;
            if (ReasonToSkip(row, isLast: row.Number == lastOfTable, followsGap) is { } reason)
            {
                skipped.Add(Skipped(row, reason));
            }
            else if (CheckWidth(row, usualWidth) && WithNames(row) is { } named)
            {
                data.Add(named);
            }

            previous = row.Number;
        }

        // A name alone on a row heads the tasks below it. With none below, it is a remark.
        HashSet<string> withTasks = [.. data.Where(row => row.HasTask).Select(row => row.Project)];
        bool IsRemark(PipelineRow row) => row.Source.Cells.Count == 1 && !withTasks.Contains(row.Project);
        skipped.AddRange(data.Where(IsRemark).Select(row => Skipped(row.Source, "no tasks")));
        data.RemoveAll(IsRemark);
        diagnostics.Reading = diagnostics.Reading with
        {
            SkippedRows = [.. diagnostics.Reading.SkippedRows, .. skipped.OrderBy(row => row.Row)],
        };
        return data;
    }

    private static string[] WordsOf(Cell cell) =>
        cell.Text.Length > SheetLimits.ValueLength ? [] : WordMatching.Words(cell.Text);

    private static bool SaysTotal(Cell cell) => WordsOf(cell).Any(TotalWords.Contains);

    private static bool FitsTotalLabel(string word) => TotalWords.Contains(word) || WordsBesideTotal.Contains(word);

    private string? ReasonToSkip(SheetRow row, bool isLast, bool followsGap)
    {
        Cell project = table.CellOf(row, ColumnMeaning.Project);
        Cell task = table.CellOf(row, ColumnMeaning.Task);
        if (!project.IsBlank && project.Text == header[project.Column].Text && task.Text == header[task.Column].Text)
        {
            return "the headings again";
        }

        bool HasOwnValue(Column column) => row[column.Index] is { IsBlank: false, IsMerged: false };
        if (!table.Columns.Any(column => column.Meaning != ColumnMeaning.Ignore && HasOwnValue(column)))
        {
            return "nothing in the columns that are used";
        }

        if (IsTotal(row, project, task))
        {
            return "a total";
        }

        if (row.Cells.Count == 1 && project.IsBlank && (task.IsBlank || followsGap))
        {
            return "a remark";
        }

        bool IsBlank(ColumnMeaning meaning) => table.CellOf(row, meaning).IsBlank;
        bool isUnlabelledTotal = isLast && BlankInUnlabelledTotal.All(IsBlank) && !IsBlank(ColumnMeaning.Cost);
        return isUnlabelledTotal ? "a total with no label" : null;
    }

    private bool IsTotal(SheetRow row, Cell project, Cell task)
    {
        // Beside "Total", a task cell such as "8 tasks" or "all" names no task.
        bool isCount = task.Text is [>= '0' and <= '9', ..] && WordsOf(project).All(FitsTotalLabel);
        if (!task.IsGiven || isCount || WordsOf(task) is ["all"] or ["all", "tasks"])
        {
            return table.CellOf(row, ColumnMeaning.Outcome).IsBlank && (SaysTotal(project) || SaysTotal(row.Cells[0]));
        }

        // "Total synthesis" is a task. "Grand total" is not, nor is "Total" with the project's name.
        string projectName = project.IsBlank ? _project : project.Text;
        return SaysTotal(task) && WordsOf(task).Except(WordMatching.Words(projectName)).All(FitsTotalLabel);
    }

    // An unquoted 1,250 splits in two, and moves every later value under the wrong heading.
    private bool CheckWidth(SheetRow row, int usualWidth)
    {
        bool extraCellsAreBlank = row.Cells[^1].Column < header.Width;
        bool mayHoldSplitNumber = row.Width != usualWidth && diagnostics.Reading.Separator == "comma";
        if (row.Width <= header.Width || (extraCellsAreBlank && !mayHoldSplitNumber))
        {
            return true;
        }

        diagnostics.Refuse(
            diagnostics.Sheet with { Row = row.Number },
            Invariant($"The row has {row.Width} cells, and the headings have {header.Width}, ")
            + "so its values may be under the wrong ones.",
            "Put quotes around any value with the separator in it, such as \"1,250\", or give every column a heading.");
        return false;
    }

    /// <summary>Null when a name is missing or too long.</summary>
    private PipelineRow? WithNames(SheetRow row)
    {
        Cell project = table.CellOf(row, ColumnMeaning.Project);
        Cell task = table.CellOf(row, ColumnMeaning.Task);
        if (Array.Find([project, task], name => name.Text.Length > SheetLimits.NameLength) is { } tooLong)
        {
            string cause = Invariant($"The name is over the limit of {SheetLimits.NameLength:N0} characters.");
            diagnostics.Refuse(tooLong, cause, "Shorten it.");
            return null;
        }

        bool isDitto = project.Text is "" or "\"" or "〃";
        if (!isDitto && project.Text != _project)
        {
            _project = project.Text;
            _task = "";
        }

        var named = new PipelineRow(table, row, _project, "");
        bool isAboutTask = TaskColumns.Any(meaning => !named[meaning].IsBlank);
        _task = task.IsBlank && named.IsOutcome ? _task : task.Text;
        diagnostics.RefuseIfFaulty(project);
        diagnostics.RefuseIfFaulty(task);
        if (_project.Length == 0)
        {
            diagnostics.Refuse(project, "It is blank.", "Name the project on its first row.");
            return null;
        }

        if (isAboutTask && _task.Length == 0)
        {
            diagnostics.Refuse(task, "It is blank.", "Name the task. If the row is a total, write Total here.");
            return null;
        }

        if (row.IsHidden)
        {
            diagnostics.Note("The row is hidden or filtered out, and was read all the same.", row[Cell.NoColumn]);
        }

        return named with { Task = isAboutTask ? _task : "" };
    }
}
