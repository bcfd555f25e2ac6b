using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Values;

/// <param name="Unit">As the cell gives it. Its heading may give more.</param>
internal readonly record struct Quantity(decimal Value, Unit Unit);

/// <summary>Reads the number in a cell. Whether <c>1,250</c> is over a thousand is settled by the sheet's other numbers, or asked.</summary>
internal sealed class NumberReader
{
    private readonly Dictionary<string, Numeral?> _parsed = [];
    private readonly ImportDiagnostics _findings;
    private readonly FormatEvidence _decimalPoint;

    public NumberReader(PipelineTable table, ImportDiagnostics findings)
    {
        _findings = findings;
        _decimalPoint = new FormatEvidence(table
            .CellsOf(ColumnMeaning.Duration, ColumnMeaning.Best, ColumnMeaning.Worst, ColumnMeaning.Cost, ColumnMeaning.Probability, ColumnMeaning.Ptrs, ColumnMeaning.Revenue, ColumnMeaning.Npv, ColumnMeaning.FallsFrom, ColumnMeaning.ZeroAt, ColumnMeaning.Release)
            .Where(cell => cell.Number is null)
            .Select(cell => (cell, Parse(cell.Text)?.ShowsPoint)));
    }

    /// <summary>Null when it has reported a problem, or a question is open.</summary>
    /// <param name="expected">Such as "an amount, such as 1250".</param>
    /// <param name="allows">Whether a unit makes sense here.</param>
    /// <param name="isSmall">It cannot be in the thousands, so any mark in it is a decimal one.</param>
    public Quantity? Read(Cell cell, string expected, Func<Unit, bool> allows, bool isSmall = false)
    {
        if (CellFaults.Report(cell, _findings))
        {
            return null;
        }

        if (cell.Number is { } number && Math.Abs(number) < 1e18m)
        {
            Unit shown = Unit.Of(WordMatching.Words(cell.Label), out _);
            return allows(shown) ? new Quantity(number, shown) : shown.IsPercent ? Refuse(cell, expected) : new Quantity(number, default);
        }

        if (Parse(cell.Text) is not { } numeral || !allows(numeral.Unit))
        {
            return Refuse(cell, expected);
        }

        decimal? value = numeral is not { WithPoint: { } point, WithComma: { } comma } ? numeral.WithPoint ?? numeral.WithComma
            : point == comma || isSmall ? decimal.MinMagnitude(point, comma)
            : Settle(cell, point, comma);
        return value is null ? null : new Quantity(value.Value, numeral.Unit);
    }

    public int? Whole(Cell cell, string expected) => Read(cell, expected, unit => unit == default) is not { Value: var value } ? null
        : decimal.IsInteger(value) && value is >= 0 and <= Limits.ResourceUnits ? (int)value
        : (int?)Refuse(cell, expected)?.Value;

    private decimal? Settle(Cell cell, decimal point, decimal comma)
    {
        if (!_findings.Options.Answers.ContainsKey(QuestionTopic.DecimalMark) && _decimalPoint.For(cell) is var (isPoint, witness))
        {
            _findings.Note($"A {(isPoint ? "point" : "comma")} marks decimals and a {(isPoint ? "comma" : "point")} thousands, going by {witness.Shown} in {witness.Address}.", cell);
            return isPoint ? point : comma;
        }

        string doubt = Invariant($"{cell.Shown} could be {Math.Max(point, comma):0.###} or {Math.Min(point, comma):0.###}. Which mark is the decimal one?");
        return _findings.Ask(QuestionTopic.DecimalMark, _findings.PlaceOf(cell), doubt) switch { null => null, "point" => point, _ => comma };
    }

    private Quantity? Refuse(Cell cell, string expected) => _findings.Refuse<Quantity>(
        cell,
        cell.IsBlank ? "It is blank."
            : cell.Text.StartsWith('=') ? $"{cell.Shown} is a formula with no saved value."
            : DateText.Parse(cell.Text) is not null ? $"{cell.Shown} is a date, perhaps because the spreadsheet took a number for one."
            : Parse(cell.Text) is null ? $"{cell.Shown} is not a number, or has a unit that is not known."
            : $"{cell.Shown} does not fit this column.",
        $"Write {expected}.");

    private Numeral? Parse(string text) => _parsed.TryGetValue(text, out Numeral? known) ? known : _parsed[text] = Numeral.Parse(text);
}
