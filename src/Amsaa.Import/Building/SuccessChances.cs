using System.Globalization;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;

namespace Amsaa.Import.Building;

/// <summary>
/// Reads each task's own chance of success. A cumulative PTRS (probability of technical and regulatory success) is
/// divided out, so that no risk is counted twice.
/// </summary>
internal sealed class SuccessChances(ValueReaders readers)
{
    // Results are rounded to this, so that 0.455 / 0.65 is exactly 0.7.
    private const int Decimals = 12;

    private readonly ImportDiagnostics _diagnostics = readers.Diagnostics;

    /// <summary>The double that the same digits give in a portfolio file. A cast can differ in the last bit.</summary>
    public static double ToDouble(decimal chance) =>
        double.Parse(chance.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <returns>Null for a task with outcome rows, and where there is a problem or a question.</returns>
    public decimal?[] Of(TaskRows[] tasks, PipelineRow[] project)
    {
        if (readers.Table.ColumnOf(ColumnMeaning.Ptrs) is not { } column)
        {
            return ReadColumn(tasks, ColumnMeaning.Probability);
        }

        if (project.FirstOrDefault(row => row.IsOutcome) is { } outcome)
        {
            _diagnostics.Refuse(
                column.HeaderCell,
                $"Row {outcome.Number} is an outcome, which needs its own probability and not a PTRS.",
                "If that is what this column holds, map it to probability (--column).");
            return new decimal?[tasks.Length];
        }

        string? answer = _diagnostics.Ask(
            QuestionTopic.Ptrs,
            _diagnostics.PlaceOf(column.HeaderCell),
            "What does this column mean? Taking a cumulative chance for one task's would count risk twice.");
        return answer switch
        {
            "per-task" => ReadColumn(tasks, ColumnMeaning.Ptrs),
            "to-launch" => FromCumulative(tasks, neighbourOffset: +1),
            "from-start" => FromCumulative(tasks, neighbourOffset: -1),
            "whole-project" => FromWholeProject(tasks, project),

            // Read the cells all the same, so that their faults are reported along with the question.
            _ => [.. tasks.Select(task => ReadIfGiven(task.First[ColumnMeaning.Ptrs]))],
        };
    }

    private decimal? ReadIfGiven(Cell cell) => cell.IsGiven ? readers.Probabilities.Read(cell) : null;

    private decimal?[] ReadColumn(TaskRows[] tasks, ColumnMeaning meaning) =>
        [.. tasks.Select(task => task.First.IsOutcome ? null : Read(task, task.First[meaning]))];

    private decimal? Read(TaskRows task, Cell cell) =>
        task.HasEnded && !cell.IsGiven ? 1 : readers.Probabilities.Read(cell);

    /// <param name="neighbourOffset">To the task whose figure covers the same tasks, except for this one.</param>
    private decimal?[] FromCumulative(TaskRows[] tasks, int neighbourOffset)
    {
        decimal?[] cumulative = ReadColumn(tasks, ColumnMeaning.Ptrs);
        return [.. tasks.Select(OwnChance)];

        decimal? OwnChance(TaskRows task, int index)
        {
            int neighbour = index + neighbourOffset;
            decimal? neighboursFigure = neighbour >= 0 && neighbour < tasks.Length ? cumulative[neighbour] : 1;
            if (cumulative[index] is not { } withTask || neighboursFigure is not { } withoutTask)
            {
                return null;
            }

            if (withTask <= withoutTask)
            {
                return withoutTask == 0 ? 0 : Math.Round(withTask / withoutTask, Decimals);
            }

            Cell cell = task.First[ColumnMeaning.Ptrs];
            string which = neighbourOffset > 0 ? "next" : "previous";
            return task.HasEnded ? 1 : _diagnostics.Refuse<decimal>(
                cell,
                $"{cell.Quoted} is more than the {which} task's figure, though it covers one more task.",
                "Correct it, or give the column another meaning (--ptrs).");
        }
    }

    /// <summary>Gives the same chance to each task that has not ended.</summary>
    private decimal?[] FromWholeProject(TaskRows[] tasks, PipelineRow[] project)
    {
        (Cell cell, decimal? given) = readers.CommonValue(project, ColumnMeaning.Ptrs, readers.Probabilities.Read);

        // Reading a blank cell reports it.
        decimal? whole = cell.IsGiven ? given : readers.Probabilities.Read(cell);
        int remaining = tasks.Count(task => !task.HasEnded);
        return [.. tasks.Select(task => task.HasEnded ? 1 : Root(whole, remaining))];

        static decimal? Root(decimal? chance, int degree) =>
            chance is null ? null : Math.Round((decimal)Math.Pow((double)chance, 1.0 / degree), Decimals);
    }
}
