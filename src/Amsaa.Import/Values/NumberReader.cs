using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Values;

/// <param name="Unit">As the cell gives it. Its heading may give more.</param>
internal readonly record struct Quantity(decimal Value, Unit Unit);

/// <summary>
/// Reads the number in a cell. The sheet's other numbers settle whether <c>1,250</c> is over a thousand, or else the
/// user is asked.
/// </summary>
internal sealed class NumberReader
{
    private static readonly ColumnMeaning[] ColumnsWithDecimals =
    [
        ColumnMeaning.Duration, ColumnMeaning.Best, ColumnMeaning.Worst, ColumnMeaning.Cost, ColumnMeaning.Probability,
        ColumnMeaning.Ptrs, ColumnMeaning.Revenue, ColumnMeaning.Npv, ColumnMeaning.FallsFrom, ColumnMeaning.ZeroAt,
        ColumnMeaning.Release,
    ];

    private readonly Dictionary<string, Numeral?> _parsed = [];
    private readonly ImportDiagnostics _diagnostics;
    private readonly FormatEvidence _decimalPoint;

    public NumberReader(PipelineTable table, ImportDiagnostics diagnostics)
    {
        _diagnostics = diagnostics;
        IEnumerable<Cell> typed = table.CellsOf(ColumnsWithDecimals).Where(cell => cell.Number is null);
        _decimalPoint = new FormatEvidence(typed, cell => Parse(cell.Text)?.ShowsPoint);
    }

    /// <summary>Null when it has reported a problem, or a question is open.</summary>
    /// <param name="expected">Such as "an amount, such as 1250".</param>
    /// <param name="allows">Whether a unit makes sense here.</param>
    /// <param name="isSmall">It cannot be in the thousands, so any mark in it is a decimal one.</param>
    public Quantity? Read(Cell cell, string expected, Func<Unit, bool> allows, bool isSmall = false)
    {
        if (_diagnostics.RefuseIfFaulty(cell))
        {
            return null;
        }

        if (cell.Number is { } number && Math.Abs(number) < Numeral.Largest)
        {
            Unit unit = Unit.Of(WordMatching.Words(cell.Label), out _);
            if (allows(unit))
            {
                return new Quantity(number, unit);
            }

            // A format's unit that makes no sense here is dropped, except for a per cent sign, which scaled the number.
            return unit.IsPercent ? Refuse<Quantity>(cell, expected) : new Quantity(number, default);
        }

        if (Parse(cell.Text) is not { } numeral || !allows(numeral.Unit))
        {
            return Refuse<Quantity>(cell, expected);
        }

        return ValueOf(numeral, cell, isSmall) is { } value ? new Quantity(value, numeral.Unit) : null;
    }

    public int? Whole(Cell cell, string expected)
    {
        if (Read(cell, expected, unit => unit == default)?.Value is not { } value)
        {
            return null;
        }

        bool isCount = decimal.IsInteger(value) && value is >= 0 and <= Limits.ResourceUnits;
        return isCount ? (int)value : Refuse<int>(cell, expected);
    }

    private decimal? ValueOf(Numeral numeral, Cell cell, bool isSmall)
    {
        if (numeral is not { WithPoint: { } point, WithComma: { } comma })
        {
            return numeral.WithPoint ?? numeral.WithComma;
        }

        return point == comma || isSmall ? decimal.MinMagnitude(point, comma) : Choose(cell, point, comma);
    }

    private decimal? Choose(Cell cell, decimal point, decimal comma)
    {
        bool isAnswered = _diagnostics.Options.Answers.ContainsKey(QuestionTopic.DecimalMark);
        if (!isAnswered && _decimalPoint.For(cell) is (bool isPoint, Cell example))
        {
            string marks = isPoint ? "A point marks decimals and a comma" : "A comma marks decimals and a point";
            _diagnostics.Note($"{marks} thousands, going by {example.Quoted} in {example.Address}.", cell);
            return isPoint ? point : comma;
        }

        string readings = Invariant($"{Math.Max(point, comma):0.###} or {Math.Min(point, comma):0.###}");
        string? answer = _diagnostics.Ask(
            QuestionTopic.DecimalMark,
            _diagnostics.PlaceOf(cell),
            $"{cell.Quoted} could be {readings}. Which mark is the decimal one?");
        return answer switch { null => null, "point" => point, _ => comma };
    }

    private T? Refuse<T>(Cell cell, string expected)
        where T : struct
    {
        string cause = cell.Text switch
        {
            "" => "It is blank.",
            ['=', ..] => $"{cell.Quoted} is a formula with no saved value.",
            _ when DateText.Parse(cell.Text) is not null =>
                $"{cell.Quoted} is a date, perhaps because the spreadsheet took a number for one.",
            _ when Parse(cell.Text) is null => $"{cell.Quoted} is not a number, or has a unit that is not known.",
            _ => $"{cell.Quoted} does not fit this column.",
        };
        return _diagnostics.Refuse<T>(cell, cause, $"Write {expected}.");
    }

    private Numeral? Parse(string text)
    {
        if (!_parsed.TryGetValue(text, out Numeral? numeral))
        {
            numeral = Numeral.Parse(text);
            _parsed.Add(text, numeral);
        }

        return numeral;
    }
}
