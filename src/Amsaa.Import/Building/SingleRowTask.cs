using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>Makes the outcomes of a task that has one row: a success and a failure for each of its durations.</summary>
internal sealed class SingleRowTask(ValueReaders readers)
{
    public const string Success = "success";
    public const string Failure = "failure";

    private readonly ImportDiagnostics _diagnostics = readers.Diagnostics;

    public ProjectTask Fill(ProjectTask task, TaskRows rows, decimal? chanceOfSuccess)
    {
        RefuseRepeatedRows(rows);
        RefuseMergedCells(rows.First);

        // The cost and duration of a task that has ended are not booked, so they need not be given.
        Cell costCell = rows.First[ColumnMeaning.Cost];
        Cell durationCell = rows.First[ColumnMeaning.Duration];
        decimal cost = rows.HasEnded && !costCell.IsGiven ? 0 : readers.Amounts.Cost(costCell) ?? 0;
        int? likely = rows.HasEnded && !durationCell.IsGiven ? 1 : readers.Times.DurationOf(durationCell);
        DurationCase[] cases = CasesOf(rows.First, likely);

        List<Outcome> outcomes = [];
        List<double> odds = [];
        AddOutcomes(Success, chanceOfSuccess ?? 1, TaskStage.Passed);
        AddOutcomes(Failure, 1 - (chanceOfSuccess ?? 1), TaskStage.Failed);
        return task with { Outcomes = [.. outcomes], Odds = [[.. odds]] };

        // A result with no chance is left out, unless the status says that it happened.
        void AddOutcomes(string result, decimal chance, TaskStage stage)
        {
            if (chance > 0 || rows.Stage == stage)
            {
                foreach (DurationCase duration in cases)
                {
                    outcomes.Add(new Outcome(result + duration.Suffix, duration.Ticks, cost, result == Success));
                    odds.Add(SuccessChances.ToDouble(chance * duration.Sixths / 6));
                }
            }
        }
    }

    private void RefuseRepeatedRows(TaskRows task)
    {
        foreach (PipelineRow repeat in task.Rows.Skip(1))
        {
            _diagnostics.Refuse(
                repeat[ColumnMeaning.Task],
                $"The project already has a task {Quote(task.First.Task)}, in row {task.First.Number}.",
                "Rename or remove one. For one row an outcome, name each in a column \"Outcome\".");
        }
    }

    private void RefuseMergedCells(PipelineRow row)
    {
        Cell[] cells = [row[ColumnMeaning.Duration], row[ColumnMeaning.Cost], row[ColumnMeaning.Probability]];
        foreach (Cell merged in cells.Where(cell => cell.IsMerged))
        {
            _diagnostics.Refuse(
                merged,
                "It is merged with the task above, so it could be each one's or their total.",
                "Give each task its own cell.");
        }
    }

    /// <summary>The weights 1, 4 and 1 give the mean that PERT does. Equal durations become one case.</summary>
    private DurationCase[] CasesOf(PipelineRow row, int? likely)
    {
        DurationCase[] cases =
        [
            new("", likely ?? 1, Sixths: 4),
            new(" (best case)", ReadBound(row, ColumnMeaning.Best, likely), Sixths: 1),
            new(" (worst case)", ReadBound(row, ColumnMeaning.Worst, likely), Sixths: 1),
        ];
        return
        [
            .. cases.GroupBy(duration => duration.Ticks)
                .Select(equal => equal.First() with { Sixths = equal.Sum(duration => duration.Sixths) })
                .OrderBy(duration => duration.Ticks),
        ];
    }

    private int ReadBound(PipelineRow row, ColumnMeaning bound, int? likely)
    {
        Cell cell = row[bound];
        int? ticks = cell.IsGiven ? readers.Times.DurationOf(cell) : likely;
        bool isBest = bound == ColumnMeaning.Best;
        if (isBest ? ticks > likely : ticks < likely)
        {
            string wrongly = isBest ? "longer" : "shorter";
            _diagnostics.Refuse(
                cell,
                $"{cell.Quoted} is {wrongly} than the likely duration, {row[ColumnMeaning.Duration].Quoted}.",
                "The best is the shortest, and the worst is the longest.");
        }

        return ticks ?? 1;
    }

    /// <param name="Suffix">Added to the outcome's id.</param>
    /// <param name="Sixths">Its probability.</param>
    private readonly record struct DurationCase(string Suffix, int Ticks, int Sixths);
}
