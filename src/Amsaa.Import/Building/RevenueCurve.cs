using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>
/// Reads what a project earns, by when it ends. Costs and risk are taken back out of an NPV, since the planner counts
/// them itself.
/// </summary>
internal sealed class RevenueCurve(ValueReaders readers)
{
    private const int Decimals = 6;

    private readonly ImportDiagnostics _diagnostics = readers.Diagnostics;

    public ImmutableArray<RevenuePoint> Of(Project project, PipelineRow[] rows)
    {
        decimal full = FullRevenue(project, rows) ?? 0;
        ImmutableArray<RevenuePoint> flat = [new RevenuePoint(0, full)];
        (Cell fallsCell, int? falls) = readers.CommonValue(rows, ColumnMeaning.FallsFrom, readers.Times.TimeOf);
        (Cell zeroCell, int? zero) = readers.CommonValue(rows, ColumnMeaning.ZeroAt, readers.Times.TimeOf);
        if (fallsCell.IsGiven && !zeroCell.IsGiven)
        {
            _diagnostics.Refuse(
                zeroCell.HasColumn ? zeroCell : fallsCell,
                $"Revenue falls from {fallsCell.Quoted}, but nothing says when it reaches zero.",
                "Give that in a column \"Revenue zero at\".");
            return flat;
        }

        if (zero is not { } end)
        {
            return flat;
        }

        if (end <= falls)
        {
            _diagnostics.Refuse(
                zeroCell,
                $"{zeroCell.Quoted} is not at least a tick after revenue begins to fall, at {fallsCell.Quoted}.",
                "Correct one of them.");
            return flat;
        }

        if (end <= 0)
        {
            _diagnostics.Note("Revenue is zero by the start, so the project can earn nothing.", zeroCell);
            return [new RevenuePoint(0, 0)];
        }

        if (!fallsCell.IsGiven)
        {
            _diagnostics.Note("Nothing says when revenue begins to fall, so it falls from the start.", zeroCell);
        }

        // If the fall began before the start, part of the revenue is already gone at tick 0.
        RevenuePoint first = falls < 0
            ? new RevenuePoint(0, Math.Round(full * end / (end - falls.Value), Decimals))
            : new RevenuePoint(falls ?? 0, full);
        return [first, new RevenuePoint(end, 0)];
    }

    private decimal? FullRevenue(Project project, PipelineRow[] rows)
    {
        Column? npv = readers.Table.ColumnOf(ColumnMeaning.Npv);
        string? basis = npv is null ? "gross" : _diagnostics.Ask(
            QuestionTopic.Npv,
            _diagnostics.PlaceOf(npv.HeaderCell),
            "What does this column mean? Taking a net value for revenue would count the costs twice.");
        bool isGross = basis == "gross";
        ColumnMeaning meaning = npv is null ? ColumnMeaning.Revenue : ColumnMeaning.Npv;
        Func<Cell, decimal?> read = isGross ? readers.Amounts.Revenue : readers.Amounts.Signed;
        (Cell cell, decimal? given) = readers.CommonValue(rows, meaning, read);
        if (!cell.IsGiven && !project.HasEndedAtStart)
        {
            return _diagnostics.Refuse<decimal>(
                cell,
                $"No row of the project {Quote(project.Id)} gives its value.",
                "Write what it earns if every task succeeds.");
        }

        if (given is not { } value)
        {
            return null;
        }

        if (isGross || project.HasEndedAtStart || !_diagnostics.CanBuild)
        {
            return Math.Max(0, value);
        }

        var work = RemainingWork.Of(project);
        double revenue = basis == "net"
            ? (double)value + work.CostIfSuccessful
            : ((double)value + work.ExpectedCost) / work.ChanceOfSuccess;
        if (work.ChanceOfSuccess > 0 && revenue is >= 0 and <= (double)Limits.Money)
        {
            return Math.Round((decimal)revenue, Decimals);
        }

        return _diagnostics.Refuse<decimal>(
            cell,
            $"No revenue gives an NPV of {cell.Quoted} with this project's costs and chances.",
            "Correct it, or give the column another meaning (--npv).");
    }
}
