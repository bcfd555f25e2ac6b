using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;

namespace Amsaa.Import.Values;

/// <summary>Reads a column of probabilities. Whether a bare 70 is a percentage is judged for the column as a whole.</summary>
internal sealed class ProbabilityReader
{
    private readonly NumberReader _numbers;
    private readonly ImportDiagnostics _findings;

    // Null while it is an open question.
    private readonly bool? _bareIsPercent;

    public ProbabilityReader(PipelineTable table, NumberReader numbers, ImportDiagnostics findings)
    {
        (_numbers, _findings) = (numbers, findings);
        Cell[] cells = [.. table.CellsOf(ColumnMeaning.Probability, ColumnMeaning.Ptrs)];
        Cell[] Bare(Func<decimal, bool> which) => [.. cells.Where(cell => Quantity(cell) is { Unit.IsPercent: false, Value: var value } && which(value))];
        Cell[] small = Bare(value => value is > 0 and <= 1), large = Bare(value => value is > 1 and <= 100);
        bool headed = cells is [var first, ..] && table.UnitAbove(first).IsPercent, answered = findings.Options.Answers.ContainsKey(QuestionTopic.Probabilities);
        if (small is [var doubtful, ..] && (answered || (large.Length >= small.Length && !headed)))
        {
            string? answer = findings.Ask(QuestionTopic.Probabilities, findings.PlaceOf(doubtful), $"{doubtful.Shown} could be a fraction or a percentage. Which are the numbers in this column?");
            _bareIsPercent = answer is null ? null : answer == "percent";
            return;
        }

        _bareIsPercent = answered ? findings.Options.Answers[QuestionTopic.Probabilities] == "percent" : large.Length >= Math.Max(small.Length, 1);
        if (!answered && _bareIsPercent != headed && small.Length + large.Length > 0)
        {
            findings.Note(headed ? "The probabilities were read as fractions of 1 in spite of their heading, going by their size." : "Probabilities above 1 were read as percentages.");
        }
    }

    /// <summary>From 0 to 1.</summary>
    public decimal? Read(Cell cell)
    {
        if (Quantity(cell) is not var (value, unit) || (unit.IsPercent ? true : _bareIsPercent) is not { } isPercent)
        {
            return null;
        }

        decimal chance = isPercent ? value / 100 : value;
        return chance is >= 0 and <= 1 ? chance : _findings.Refuse<decimal>(
            cell, $"{cell.Shown} is not a probability from 0 to {(isPercent ? "100%" : "1")}.", value is > 1 and <= 100 ? $"If it is a percentage, write {Quote(cell.Text + "%")}." : "Write one such as 0.7 or 70%.");
    }

    private Quantity? Quantity(Cell cell) => _numbers.Read(cell, "a probability, such as 0.7 or 70%", unit => unit with { IsPercent = false } == default, isSmall: true);
}
