using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;

namespace Amsaa.Import.Values;

/// <summary>Reads probabilities. Whether a bare 70 is a percentage is judged for the column as a whole.</summary>
internal sealed class ProbabilityReader
{
    private readonly NumberReader _numbers;
    private readonly ImportDiagnostics _diagnostics;

    // For numbers with no per cent sign. Null while it is an open question.
    private readonly bool? _bareIsPercent;

    public ProbabilityReader(PipelineTable table, NumberReader numbers, ImportDiagnostics diagnostics)
    {
        _numbers = numbers;
        _diagnostics = diagnostics;
        _bareIsPercent = AreBareNumbersPercentages(table);
    }

    /// <summary>From 0 to 1.</summary>
    public decimal? Read(Cell cell)
    {
        if (QuantityIn(cell) is not (decimal value, Unit unit))
        {
            return null;
        }

        if ((unit.IsPercent ? true : _bareIsPercent) is not { } isPercent)
        {
            return null;
        }

        decimal chance = isPercent ? value / 100 : value;
        if (chance is >= 0 and <= 1)
        {
            return chance;
        }

        string most = isPercent ? "100%" : "1";
        string fix = value is > 1 and <= 100
            ? $"If it is a percentage, write {Quote(cell.Text + "%")}."
            : "Write one such as 0.7 or 70%.";
        return _diagnostics.Refuse<decimal>(cell, $"{cell.Quoted} is not a probability from 0 to {most}.", fix);
    }

    private bool? AreBareNumbersPercentages(PipelineTable table)
    {
        Cell[] cells = [.. table.CellsOf(ColumnMeaning.Probability, ColumnMeaning.Ptrs)];
        Cell[] small = [.. cells.Where(cell => BareNumberIn(cell) is > 0 and <= 1)];
        int large = cells.Count(cell => BareNumberIn(cell) is > 1 and <= 100);
        bool mostAreLarge = large > 0 && large >= small.Length;
        bool headingSaysPercent = cells is [var first, ..] && table.UnitAbove(first).IsPercent;
        bool isAnswered = _diagnostics.Options.Answers.TryGetValue(QuestionTopic.Probabilities, out string? given);
        if (small is [var doubtful, ..] && (isAnswered || (mostAreLarge && !headingSaysPercent)))
        {
            string? answer = _diagnostics.Ask(
                QuestionTopic.Probabilities,
                _diagnostics.PlaceOf(doubtful),
                $"{doubtful.Quoted} could be a fraction or a percentage. Which are the numbers in this column?");
            return answer is null ? null : answer == "percent";
        }

        if (isAnswered)
        {
            return given == "percent";
        }

        if (mostAreLarge != headingSaysPercent && small.Length + large > 0)
        {
            _diagnostics.Note(headingSaysPercent
                ? "The probabilities were read as fractions of 1 in spite of their heading, going by their size."
                : "Probabilities above 1 were read as percentages.");
        }

        return mostAreLarge;
    }

    private decimal? BareNumberIn(Cell cell) => QuantityIn(cell) is { Unit.IsPercent: false } bare ? bare.Value : null;

    private Quantity? QuantityIn(Cell cell) => _numbers.Read(
        cell, "a probability, such as 0.7 or 70%", unit => unit with { IsPercent = false } == default, isSmall: true);
}
