using System.Globalization;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;

namespace Amsaa.Import.Building;

/// <summary>Each task's own chance of success. A cumulative PTRS is divided out, so that no risk is counted twice.</summary>
internal static class SuccessChances
{
    // Hides what dividing leaves behind, so that 0.455 / 0.65 is 0.7.
    private const int Decimals = 12;

    /// <summary>The double that the same digits give in a portfolio file. A cast can be a bit off.</summary>
    public static double AsOdds(decimal chance) => double.Parse(chance.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <returns>Null for a task with outcome rows, and where there is a problem or a question.</returns>
    public static decimal?[] Of(TaskRows[] tasks, PipelineRow[] project, ValueReaders readers)
    {
        if (readers.Table.ColumnOf(ColumnMeaning.Ptrs) is not { } column)
        {
            return Cells(tasks, ColumnMeaning.Probability, readers);
        }

        if (project.FirstOrDefault(line => line.IsOutcome) is { } outcome)
        {
            readers.Findings.Refuse(column.Top, $"Row {outcome.Row.Number} is an outcome, which needs its own probability and not a PTRS.", "If that is what this column holds, map it to probability (--column).");
            return new decimal?[tasks.Length];
        }

        return readers.Findings.Ask(QuestionTopic.Ptrs, readers.Findings.PlaceOf(column.Top), "What does this column mean? Taking a cumulative chance for one task's would count risk twice.") switch
        {
            "per-task" => Cells(tasks, ColumnMeaning.Ptrs, readers),
            "to-launch" => Divided(tasks, +1, readers),
            "from-start" => Divided(tasks, -1, readers),
            "whole-project" => Spread(tasks, project, readers),

            // The cells' own faults need not wait for the answer.
            _ => [.. tasks.Select(task => task.First[ColumnMeaning.Ptrs] is { IsVoid: false } cell ? readers.Chances.Read(cell) : null)],
        };
    }

    private static decimal?[] Cells(TaskRows[] tasks, ColumnMeaning meaning, ValueReaders readers) =>
        [.. tasks.Select(task => task.First.IsOutcome ? null : task.HasEnded && task.First[meaning].IsVoid ? 1 : readers.Chances.Read(task.First[meaning]))];

    /// <param name="step">Toward the neighbour whose figure covers the same tasks but this one.</param>
    private static decimal?[] Divided(TaskRows[] tasks, int step, ValueReaders readers)
    {
        decimal?[] cumulative = Cells(tasks, ColumnMeaning.Ptrs, readers);
        return [.. cumulative.Select((whole, index) =>
        {
            decimal? others = index + step >= 0 && index + step < tasks.Length ? cumulative[index + step] : 1;
            Cell cell = tasks[index].First[ColumnMeaning.Ptrs];
            return whole is null || others is null ? null
                : whole <= others ? (others == 0 ? 0 : Math.Round(whole.Value / others.Value, Decimals))
                : tasks[index].HasEnded ? 1
                : readers.Findings.Refuse<decimal>(
                    cell, $"{cell.Shown} is more than the {(step > 0 ? "next" : "previous")} task's figure, though it covers one more task.", "Correct it, or give the column another meaning (--ptrs).");
        })];
    }

    private static decimal?[] Spread(TaskRows[] tasks, PipelineRow[] project, ValueReaders readers)
    {
        (Cell cell, decimal? whole) = readers.Shared(project, ColumnMeaning.Ptrs, readers.Chances.Read);
        whole = cell.IsVoid ? readers.Chances.Read(cell) : whole;
        int left = tasks.Count(task => !task.HasEnded);
        return [.. tasks.Select(task => task.HasEnded ? 1 : whole is null ? (decimal?)null : Math.Round((decimal)Math.Pow((double)whole, 1.0 / left), Decimals))];
    }
}
