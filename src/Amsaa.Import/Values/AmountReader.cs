using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Values;

/// <summary>Reads costs and revenues in whole units of one currency, whatever scale they are written in.</summary>
internal sealed class AmountReader
{
    private const string Expected = "an amount, such as 1250, $1,250.50, 1.2M or 0";

    private readonly PipelineTable _table;
    private readonly NumberReader _numbers;
    private readonly ImportDiagnostics _diagnostics;
    private readonly Column? _scaledColumn;
    private readonly bool _costsAreNegative;
    private (string Name, Cell Cell)? _currency;

    public AmountReader(PipelineTable table, NumberReader numbers, ImportDiagnostics diagnostics)
    {
        _table = table;
        _numbers = numbers;
        _diagnostics = diagnostics;
        Column[] columns = [.. table.Columns.Where(HoldsMoney)];
        _scaledColumn = columns.FirstOrDefault(column => column.Heading.Unit.Scale is not null);
        foreach (Column column in columns)
        {
            RecordCurrency(column.Heading.Unit.Currency, column.HeaderCell);
        }

        decimal?[] costs = [.. table.CellsOf(ColumnMeaning.Cost).Select(Signed)];
        _costsAreNegative = costs.Any(cost => cost < 0) && !costs.Any(cost => cost > 0);
        if (_costsAreNegative)
        {
            diagnostics.Note(
                "Every cost is negative or in brackets, as accounts show spending, so each was read without its sign.");
        }
    }

    public string? Currency => _currency?.Name;

    public decimal? Cost(Cell cell)
    {
        if (Signed(cell) is not { } cost)
        {
            return null;
        }

        return cost >= 0 || _costsAreNegative ? Math.Abs(cost) : _diagnostics.Refuse<decimal>(
            cell,
            $"{cell.Quoted} is negative, and other costs are not.",
            "Write every cost with the same sign. A task cannot earn money.");
    }

    public decimal? Revenue(Cell cell)
    {
        decimal? revenue = Signed(cell);
        return revenue < 0
            ? _diagnostics.Refuse<decimal>(cell, $"{cell.Quoted} is negative.", "Write a revenue of 0 or more.")
            : revenue;
    }

    public decimal? Signed(Cell cell)
    {
        // Accounting formats show 0 as a dash.
        string bare = string.Concat(cell.Text.Where(letter => letter != ' ' && !WordMatching.IsCurrencySign(letter)));
        if (bare is "-" or "–" or "—")
        {
            return 0;
        }

        if (_numbers.Read(cell, Expected, unit => unit is { Time: null, IsPercent: false }) is not { } quantity)
        {
            return null;
        }

        RecordCurrency(quantity.Unit.Currency, cell);
        decimal? amount = quantity.Value * (quantity.Unit.Scale ?? ScaleOfColumn(cell));
        if (amount is > Limits.Money or < -Limits.Money)
        {
            string cause = Invariant($"{cell.Quoted} is over the limit of {Limits.Money:N0}.");
            return _diagnostics.Refuse<decimal>(cell, cause, "Count money in a larger unit.");
        }

        return amount;
    }

    private static bool HoldsMoney(Column column) =>
        column.Meaning is ColumnMeaning.Cost or ColumnMeaning.Revenue or ColumnMeaning.Npv;

    private decimal? ScaleOfColumn(Cell cell)
    {
        Unit above = _table.UnitAbove(cell);
        if (above.Scale is { } scale)
        {
            string heading = _diagnostics.PlaceOf(cell).Heading ?? "";
            _diagnostics.Note(Invariant($"Amounts under {Quote(heading)} were multiplied by {scale:N0}."));
            return scale;
        }

        // "Cost ($)" beside "Revenue ($M)" is plain enough. A bare "Cost" is not.
        bool isInDoubt = _scaledColumn is not null && above.Currency is null;
        if (!isInDoubt && !_diagnostics.Options.Answers.ContainsKey(QuestionTopic.Amounts))
        {
            return 1;
        }

        string doubt = _scaledColumn is null
            ? "This column gives no scale"
            : $"Column {_scaledColumn.Label} gives a scale, and this one gives none";
        SheetPlace place = _diagnostics.PlaceOf(cell);
        string? answer = _diagnostics.Ask(QuestionTopic.Amounts, place, $"{doubt}. What does it count?");
        return answer is null ? null : Unit.Of([answer], out _).Scale ?? 1;
    }

    /// <summary>Refuses a second currency.</summary>
    private void RecordCurrency(string? name, Cell cell)
    {
        if (_currency is { } known && !Unit.MayBeSame(known.Name, name))
        {
            _diagnostics.Refuse(
                cell,
                $"It is in {name}, but {known.Cell.Address} is in {known.Name}.",
                "Convert every amount to one currency.");
        }
        else if (name is not null && name.Length > (Currency?.Length ?? 0))
        {
            // A code says more than a sign.
            _currency = (name, cell);
        }
    }
}
