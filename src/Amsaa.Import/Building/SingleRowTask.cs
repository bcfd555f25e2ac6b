using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>Makes the outcomes of a task that has one row: a success and a failure for each of its durations.</summary>
internal static class SingleRowTask
{
    public const string Success = "success", Failure = "failure";

    public static ProjectTask Fill(ProjectTask task, TaskRows lines, decimal? chance, ValueReaders readers)
    {
        PipelineRow line = lines.First;
        foreach (PipelineRow repeat in lines.Lines[1..])
        {
            readers.Findings.Refuse(
                repeat[ColumnMeaning.Task], $"The project already has a task {Quote(task.Id)}, in row {line.Row.Number}.", "Rename or remove one. For one row an outcome, name each in a column \"Outcome\".");
        }

        foreach (Cell shared in new[] { line[ColumnMeaning.Duration], line[ColumnMeaning.Cost], line[ColumnMeaning.Probability] }.Where(cell => cell.IsMerged))
        {
            readers.Findings.Refuse(shared, "It is merged with the task above, so it could be each one's or their total.", "Give each task its own cell.");
        }

        // What a task that has ended took is not in the books, so it need not be given.
        decimal cost = lines.HasEnded && line[ColumnMeaning.Cost].IsVoid ? 0 : readers.Amounts.Cost(line[ColumnMeaning.Cost]) ?? 0;
        int? likely = lines.HasEnded && line[ColumnMeaning.Duration].IsVoid ? 1 : readers.Clock.DurationOf(line[ColumnMeaning.Duration]);
        (string Suffix, int Ticks, int Sixths)[] spread = Spread(line, likely, readers);
        (Outcome Outcome, double Odds)[] outcomes =
        [
            .. from result in new[] { (Id: Success, Chance: chance ?? 1, Stage: TaskStage.Passed), (Id: Failure, Chance: 1 - (chance ?? 1), Stage: TaskStage.Failed) }
               where result.Chance > 0 || lines.Stage == result.Stage
               from point in spread
               select (new Outcome(result.Id + point.Suffix, point.Ticks, cost, result.Id == Success), SuccessChances.AsOdds(result.Chance * point.Sixths / 6)),
        ];
        return task with { Outcomes = [.. outcomes.Select(made => made.Outcome)], Odds = [[.. outcomes.Select(made => made.Odds)]] };
    }

    /// <summary>The weights 1, 4 and 1 give the mean that PERT does. Durations that are equal become one.</summary>
    private static (string Suffix, int Ticks, int Sixths)[] Spread(PipelineRow line, int? likely, ValueReaders readers)
    {
        int Bound(ColumnMeaning meaning, int side)
        {
            Cell cell = line[meaning];
            int? ticks = cell.IsVoid ? likely : readers.Clock.DurationOf(cell);
            if ((ticks - likely) * side < 0)
            {
                readers.Findings.Refuse(cell, $"{cell.Shown} is {(side < 0 ? "longer" : "shorter")} than the likely duration, {line[ColumnMeaning.Duration].Shown}.", "The best is the shortest, and the worst is the longest.");
            }

            return ticks ?? 1;
        }

        (string Suffix, int Ticks, int Sixths)[] points = [("", likely ?? 1, 4), (" (best case)", Bound(ColumnMeaning.Best, -1), 1), (" (worst case)", Bound(ColumnMeaning.Worst, 1), 1)];
        return [.. points.GroupBy(point => point.Ticks).OrderBy(same => same.Key).Select(same => (same.First().Suffix, same.Key, same.Sum(point => point.Sixths)))];
    }
}
