using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Building;

/// <summary>Makes the outcomes of a task that has a row for each. An outcome has several rows when its odds depend on the previous task's.</summary>
internal static class OutcomeRows
{
    private const decimal Tolerance = 0.011m;

    public static ProjectTask Fill(ProjectTask task, PipelineRow[] lines, ProjectTask? previous, ValueReaders readers)
    {
        PipelineRow[][] groups = [.. lines.GroupBy(NameOf).Select(group => group.ToArray())];
        if (groups.Length > Limits.OutcomesPerTask)
        {
            readers.Findings.Refuse(groups[Limits.OutcomesPerTask][0][ColumnMeaning.Outcome], $"The task's {groups.Length} outcomes are over the limit of {Limits.OutcomesPerTask}.", "Merge some.");
            groups = groups[..Limits.OutcomesPerTask];
        }

        foreach (Cell bound in lines.SelectMany(line => new[] { line[ColumnMeaning.Best], line[ColumnMeaning.Worst] }).Where(cell => !cell.IsVoid))
        {
            readers.Findings.Refuse(bound, "An outcome has one duration.", "Leave this blank, and add a row for a faster or slower outcome.");
        }

        string[] successes = [.. (previous?.Outcomes ?? []).Where(outcome => outcome.Success).Select(outcome => outcome.Id)];
        Cell[] conditions = [.. lines.Select(line => line[ColumnMeaning.After]).Where(cell => !cell.IsVoid)];
        Cell[] unknown = [.. conditions.Where(cell => !successes.Contains(cell.Text, StringComparer.OrdinalIgnoreCase))];
        Array.ForEach(unknown, cell => readers.Findings.Refuse(
            cell, $"{cell.Shown} is not a successful outcome of the previous task.", successes is [] ? "Leave this blank." : Suggestions.For(cell.Text, successes)));
        return task with
        {
            Outcomes = [.. groups.Select(group => OutcomeOf(group, lines[0], readers))],
            Odds = unknown is not [] ? [[.. groups.Select(_ => 0.0)]]
                : conditions is [] || previous is null ? [OddsAfter(null, groups, readers)]
                : [.. previous.Outcomes.Select(outcome => outcome.Success ? OddsAfter(outcome.Id, groups, readers) : [])],
        };
    }

    public static string NameOf(PipelineRow line) => !line[ColumnMeaning.Outcome].IsVoid ? line[ColumnMeaning.Outcome].Text : VerdictOf(line) == false ? SingleRowTask.Failure : SingleRowTask.Success;

    public static bool? VerdictOf(PipelineRow line) => StageWords.VerdictOf(line[line[ColumnMeaning.Success].IsVoid ? ColumnMeaning.Outcome : ColumnMeaning.Success].Text);

    private static Outcome OutcomeOf(PipelineRow[] lines, PipelineRow firstOfTask, ValueReaders readers)
    {
        // A blank takes the value on the task's first row.
        T? Value<T>(ColumnMeaning meaning, Func<Cell, T?> read) => readers.Shared(lines, meaning, read) is var (cell, value) && cell.IsVoid ? read(cell.IsBlank ? firstOfTask[meaning] : cell) : value;

        (Cell said, bool? success) = readers.Shared(lines, ColumnMeaning.Success, cell => StageWords.VerdictOf(cell.Text));
        success = said.IsVoid ? VerdictOf(lines[0]) : success;
        if (!CellFaults.Report(lines[0][ColumnMeaning.Outcome], readers.Findings) && success is null)
        {
            readers.Findings.Refuse(
                said.Column < 0 ? lines[0][ColumnMeaning.Outcome] : said, $"Nothing says whether the project goes on after {Quote(NameOf(lines[0]))}.", "Write yes or no in a column \"Success\".");
        }

        return new Outcome(NameOf(lines[0]), Value(ColumnMeaning.Duration, readers.Clock.DurationOf) ?? 1, Value(ColumnMeaning.Cost, readers.Amounts.Cost) ?? 0, success ?? false);
    }

    private static ImmutableArray<double> OddsAfter(string? previous, PipelineRow[][] outcomes, ValueReaders readers)
    {
        decimal? ChanceOf(PipelineRow[] lines)
        {
            PipelineRow[] fitting = [.. lines.Where(line => line[ColumnMeaning.After] is var after && (after.IsVoid || after.Text.Equals(previous, StringComparison.OrdinalIgnoreCase)))];
            foreach (PipelineRow repeat in fitting.Skip(1))
            {
                readers.Findings.Refuse(repeat[ColumnMeaning.Outcome], $"The task already has an outcome {Quote(NameOf(repeat))}, in row {fitting[0].Row.Number}.", "Give each its own name in a column \"Outcome\".");
            }

            return fitting switch { [] => 0, [var only] => readers.Chances.Read(only[ColumnMeaning.Probability]), _ => null };
        }

        decimal?[] chances = [.. outcomes.Select(ChanceOf)];
        if (chances.All(chance => chance is not null) && chances.Sum() is { } sum && Math.Abs(sum - 1) > Tolerance)
        {
            readers.Findings.Refuse(
                outcomes[0][0][ColumnMeaning.Probability],
                Invariant($"The probabilities of the task's outcomes{(previous is null ? "" : $" after {Quote(previous)}")} sum to {sum:0.######}, not 1."),
                "Correct them, or add the missing outcome. If the sheet has one row a task, map its outcome column to status (--column).");
        }

        return [.. chances.Select(chance => SuccessChances.AsOdds(chance ?? 0))];
    }
}
