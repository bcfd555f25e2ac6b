using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Values;

/// <summary>Reads costs and revenues in whole units of one currency, whatever scale their cells and headings have.</summary>
internal sealed class AmountReader
{
    private readonly PipelineTable _table;
    private readonly NumberReader _numbers;
    private readonly ImportDiagnostics _findings;
    private readonly Column? _scaled;
    private readonly bool _costsAreNegative;
    private (string Name, Cell Cell)? _currency;

    public AmountReader(PipelineTable table, NumberReader numbers, ImportDiagnostics findings)
    {
        (_table, _numbers, _findings) = (table, numbers, findings);
        Column[] columns = [.. table.Columns.Where(column => column.Meaning is ColumnMeaning.Cost or ColumnMeaning.Revenue or ColumnMeaning.Npv)];
        _scaled = columns.FirstOrDefault(column => column.Heading.Unit.Scale is not null);
        Array.ForEach(columns, column => SeeCurrency(column.Heading.Unit.Currency, column.Top));
        decimal?[] costs = [.. table.CellsOf(ColumnMeaning.Cost).Select(Signed)];
        _costsAreNegative = costs.Any(cost => cost < 0) && !costs.Any(cost => cost > 0);
        if (_costsAreNegative)
        {
            findings.Note("Every cost is negative or in brackets, as accounts show spending, so each was read without its sign.");
        }
    }

    public string? Currency => _currency?.Name;

    public decimal? Cost(Cell cell) => Signed(cell) is not { } cost ? null
        : cost >= 0 || _costsAreNegative ? Math.Abs(cost)
        : _findings.Refuse<decimal>(cell, $"{cell.Shown} is negative, and other costs are not.", "Write every cost with the same sign. A task cannot earn money.");

    public decimal? Revenue(Cell cell) => Signed(cell) is var revenue && revenue < 0 ? _findings.Refuse<decimal>(cell, $"{cell.Shown} is negative.", "Write a revenue of 0 or more.") : revenue;

    public decimal? Signed(Cell cell)
    {
        // Accounting formats show 0 as a dash.
        if (string.Concat(cell.Text.Where(letter => letter != ' ' && !WordMatching.IsCurrencySign(letter))) is "-" or "–" or "—")
        {
            return 0;
        }

        if (_numbers.Read(cell, "an amount, such as 1250, $1,250.50, 1.2M or 0", unit => unit is { Time: null, IsPercent: false }) is not var (value, unit))
        {
            return null;
        }

        SeeCurrency(unit.Currency, cell);
        decimal? amount = value * (unit.Scale ?? ScaleAbove(cell));
        return amount is > Limits.Money or < -Limits.Money
            ? _findings.Refuse<decimal>(cell, Invariant($"{cell.Shown} is over the limit of {Limits.Money:N0}."), "Count money in a larger unit.")
            : amount;
    }

    private decimal? ScaleAbove(Cell cell)
    {
        Unit above = _table.UnitAbove(cell);
        if (above.Scale is { } scale)
        {
            _findings.Note(Invariant($"Amounts under {Quote(_findings.PlaceOf(cell).Heading ?? "")} were multiplied by {scale:N0}."));
            return scale;
        }

        // "Cost ($)" beside "Revenue ($M)" is plain enough. A bare "Cost" is not.
        return (_scaled is null || above.Currency is not null) && !_findings.Options.Answers.ContainsKey(QuestionTopic.Amounts) ? 1
            : _findings.Ask(QuestionTopic.Amounts, _findings.PlaceOf(cell), $"{(_scaled is null ? "This column gives no scale" : $"Column {_scaled.Shown} gives a scale, and this one gives none")}. What does it count?") is { } answer
                ? Unit.Of([answer], out _).Scale ?? 1
                : null;
    }

    private void SeeCurrency(string? name, Cell cell)
    {
        if (_currency is var (first, where) && !Unit.MayBeSame(first, name))
        {
            _findings.Refuse(cell, $"It is in {name}, but {where.Address} is in {first}.", "Convert every amount to one currency.");
        }
        else if (name is not null && name.Length > (_currency?.Name.Length ?? 0))
        {
            // A code says more than a sign.
            _currency = (name, cell);
        }
    }
}
