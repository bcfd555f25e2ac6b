using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Building;

/// <summary>
/// Makes the outcomes of a task that has a row for each. An outcome has several rows when its probability depends on
/// the previous task's outcome.
/// </summary>
internal sealed class OutcomeRows(ValueReaders readers)
{
    private const decimal Tolerance = 0.011m;

    private readonly ImportDiagnostics _diagnostics = readers.Diagnostics;

    public static string NameOf(PipelineRow row)
    {
        if (row[ColumnMeaning.Outcome] is { IsGiven: true } name)
        {
            return name.Text;
        }

        return IsSuccess(row) == false ? SingleRowTask.Failure : SingleRowTask.Success;
    }

    /// <summary>Going by the column "Success", or else by the outcome's name. Null if that does not say.</summary>
    public static bool? IsSuccess(PipelineRow row)
    {
        Cell success = row[ColumnMeaning.Success];
        return StageWords.IsSuccess(success.IsGiven ? success.Text : row[ColumnMeaning.Outcome].Text);
    }

    public ProjectTask Fill(ProjectTask task, PipelineRow[] rows, ProjectTask? previous)
    {
        PipelineRow[][] outcomes = GroupByOutcome(rows);
        RefuseDurationRanges(rows);
        Cell[] conditions = [.. rows.Select(row => row[ColumnMeaning.After]).Where(cell => cell.IsGiven)];
        bool conditionsAreKnown = CheckConditions(conditions, previous);
        task = task with { Outcomes = [.. outcomes.Select(outcome => ReadOutcome(outcome, rows[0]))] };
        if (!conditionsAreKnown)
        {
            return task with { Odds = [[.. new double[outcomes.Length]]] };
        }

        if (conditions is [] || previous is null)
        {
            return task with { Odds = [OddsAfter(null, outcomes)] };
        }

        return task with
        {
            Odds = [.. previous.Outcomes.Select(outcome => outcome.Success ? OddsAfter(outcome.Id, outcomes) : [])],
        };
    }

    private static bool AppliesAfter(string? previous, PipelineRow row)
    {
        Cell condition = row[ColumnMeaning.After];
        return !condition.IsGiven || condition.Text.Equals(previous, StringComparison.OrdinalIgnoreCase);
    }

    private PipelineRow[][] GroupByOutcome(PipelineRow[] rows)
    {
        PipelineRow[][] outcomes = [.. rows.GroupBy(NameOf).Select(group => group.ToArray())];
        if (outcomes.Length <= Limits.OutcomesPerTask)
        {
            return outcomes;
        }

        _diagnostics.Refuse(
            outcomes[Limits.OutcomesPerTask][0][ColumnMeaning.Outcome],
            $"The task's {outcomes.Length} outcomes are over the limit of {Limits.OutcomesPerTask}.",
            "Merge some.");
        return outcomes[..Limits.OutcomesPerTask];
    }

    private void RefuseDurationRanges(PipelineRow[] rows)
    {
        IEnumerable<Cell> bounds = rows.SelectMany(row => new[] { row[ColumnMeaning.Best], row[ColumnMeaning.Worst] });
        foreach (Cell bound in bounds.Where(cell => cell.IsGiven))
        {
            _diagnostics.Refuse(
                bound,
                "An outcome has one duration.",
                "Leave this blank, and add a row for a faster or slower outcome.");
        }
    }

    /// <returns>True if each one names a successful outcome of the previous task.</returns>
    private bool CheckConditions(Cell[] conditions, ProjectTask? previous)
    {
        ImmutableArray<Outcome> outcomes = previous?.Outcomes ?? [];
        string[] successes = [.. outcomes.Where(outcome => outcome.Success).Select(outcome => outcome.Id)];
        bool IsKnown(Cell cell) => successes.Contains(cell.Text, StringComparer.OrdinalIgnoreCase);
        Cell[] unknown = [.. conditions.Where(cell => !IsKnown(cell))];
        foreach (Cell cell in unknown)
        {
            _diagnostics.Refuse(
                cell,
                $"{cell.Quoted} is not a successful outcome of the previous task.",
                successes is [] ? "Leave this blank." : Suggestions.For(cell.Text, successes));
        }

        return unknown is [];
    }

    private Outcome ReadOutcome(PipelineRow[] rows, PipelineRow firstOfTask)
    {
        bool success = ReadSuccess(rows);
        int duration = Read(ColumnMeaning.Duration, readers.Times.DurationOf) ?? 1;
        decimal cost = Read(ColumnMeaning.Cost, readers.Amounts.Cost) ?? 0;
        return new Outcome(NameOf(rows[0]), duration, cost, success);

        // A blank takes the value on the task's first row.
        T? Read<T>(ColumnMeaning meaning, Func<Cell, T?> read)
        {
            (Cell cell, T? value) = readers.CommonValue(rows, meaning, read);
            return cell.IsGiven ? value : read(cell.IsBlank ? firstOfTask[meaning] : cell);
        }
    }

    private bool ReadSuccess(PipelineRow[] rows)
    {
        (Cell cell, bool? stated) =
            readers.CommonValue(rows, ColumnMeaning.Success, given => StageWords.IsSuccess(given.Text));
        bool? success = cell.IsGiven ? stated : IsSuccess(rows[0]);
        Cell name = rows[0][ColumnMeaning.Outcome];
        if (!_diagnostics.RefuseIfFaulty(name) && success is null)
        {
            _diagnostics.Refuse(
                cell.HasColumn ? cell : name,
                $"Nothing says whether the project goes on after {Quote(NameOf(rows[0]))}.",
                "Write yes or no in a column \"Success\".");
        }

        return success ?? false;
    }

    private ImmutableArray<double> OddsAfter(string? previous, PipelineRow[][] outcomes)
    {
        decimal?[] chances = [.. outcomes.Select(outcome => ChanceAfter(previous, outcome))];
        decimal sum = chances.Sum() ?? 0;
        if (!chances.Contains(null) && Math.Abs(sum - 1) > Tolerance)
        {
            string after = previous is null ? "" : $" after {Quote(previous)}";
            _diagnostics.Refuse(
                outcomes[0][0][ColumnMeaning.Probability],
                Invariant($"The probabilities of the task's outcomes{after} sum to {sum:0.######}, not 1."),
                "Correct them, or add the missing outcome. "
                + "If the sheet has one row a task, map its outcome column to status (--column).");
        }

        return [.. chances.Select(chance => SuccessChances.ToDouble(chance ?? 0))];
    }

    private decimal? ChanceAfter(string? previous, PipelineRow[] outcome)
    {
        PipelineRow[] rows = [.. outcome.Where(row => AppliesAfter(previous, row))];
        foreach (PipelineRow repeat in rows.Skip(1))
        {
            _diagnostics.Refuse(
                repeat[ColumnMeaning.Outcome],
                $"The task already has an outcome {Quote(NameOf(repeat))}, in row {rows[0].Number}.",
                "Give each its own name in a column \"Outcome\".");
        }

        return rows switch
        {
            [] => 0,
            [var only] => readers.Probabilities.Read(only[ColumnMeaning.Probability]),
            _ => null,
        };
    }
}
