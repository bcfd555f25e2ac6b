using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>What a project earns by when it ends. Costs and risk are taken back out of an NPV, since the planner counts them itself.</summary>
internal static class RevenueCurve
{
    private const int Decimals = 6;

    public static ImmutableArray<RevenuePoint> Of(Project project, PipelineRow[] lines, ValueReaders readers)
    {
        ImportDiagnostics findings = readers.Findings;
        decimal full = FullRevenue(project, lines, readers) ?? 0;
        (Cell fallsCell, int? falls) = readers.Shared(lines, ColumnMeaning.FallsFrom, readers.Clock.TimeOf);
        (Cell zeroCell, int? zero) = readers.Shared(lines, ColumnMeaning.ZeroAt, readers.Clock.TimeOf);
        if (zeroCell.IsVoid && !fallsCell.IsVoid)
        {
            findings.Refuse(zeroCell.Column < 0 ? fallsCell : zeroCell, $"Revenue falls from {fallsCell.Shown}, but nothing says when it reaches zero.", "Give that in a column \"Revenue zero at\".");
        }
        else if (zero <= falls)
        {
            findings.Refuse(zeroCell, $"{zeroCell.Shown} is not at least a tick after revenue begins to fall, at {fallsCell.Shown}.", "Correct one of them.");
        }
        else if (zero <= 0)
        {
            findings.Note("Revenue is zero by the start, so the project can earn nothing.", zeroCell);
            return [new RevenuePoint(0, 0)];
        }
        else if (zero is { } end)
        {
            if (fallsCell.IsVoid)
            {
                findings.Note("Nothing says when revenue begins to fall, so it falls from the start.", zeroCell);
            }

            // A fall that began before the start is joined part of the way down.
            return [falls < 0 ? new RevenuePoint(0, Math.Round(full * end / (end - falls.Value), Decimals)) : new RevenuePoint(falls ?? 0, full), new RevenuePoint(end, 0)];
        }

        return [new RevenuePoint(0, full)];
    }

    private static decimal? FullRevenue(Project project, PipelineRow[] lines, ValueReaders readers)
    {
        ImportDiagnostics findings = readers.Findings;
        Column? npv = readers.Table.ColumnOf(ColumnMeaning.Npv);
        string? basis = npv is null ? "gross" : findings.Ask(QuestionTopic.Npv, findings.PlaceOf(npv.Top), "What does this column mean? Taking a net value for revenue would count the costs twice.");
        (Cell cell, decimal? given) = readers.Shared<decimal?>(lines, npv is null ? ColumnMeaning.Revenue : ColumnMeaning.Npv, basis == "gross" ? readers.Amounts.Revenue : readers.Amounts.Signed);
        if (cell.IsVoid && !project.HasEndedAtStart)
        {
            return findings.Refuse<decimal>(cell, $"No row of the project {Quote(project.Id)} gives its value.", "Write what it earns if every task succeeds.");
        }

        if (given is not { } value || basis == "gross" || project.HasEndedAtStart || !findings.IsClear)
        {
            return given is null ? null : Math.Max(0, given.Value);
        }

        (double chance, double expectedCost, double costOfSuccess) = Prospects(project);
        double revenue = basis == "net" ? (double)value + costOfSuccess : ((double)value + expectedCost) / chance;
        return chance > 0 && revenue is >= 0 and <= (double)Limits.Money ? Math.Round((decimal)revenue, Decimals)
            : findings.Refuse<decimal>(cell, $"No revenue gives an NPV of {cell.Shown} with this project's costs and chances.", "Correct it, or give the column another meaning (--npv).");
    }

    /// <summary>Over the tasks that have not ended: the chance of passing them all, their expected cost, and that cost given that all pass.</summary>
    private static (double Chance, double ExpectedCost, double CostOfSuccess) Prospects(Project project)
    {
        // By the last task's outcome: the chance of being there, and that chance times what was spent on the way.
        (int Outcome, double Chance, double Spent)[] paths = [(project.Done.LastOrDefault(), 1, 0)];
        double expectedCost = 0;
        foreach (ProjectTask task in project.Tasks.Skip(project.Done.Length))
        {
            (int Outcome, double Chance, double Spent)[] reached =
            [
                .. task.Outcomes.Select((_, index) => (
                    index, paths.Sum(path => path.Chance * task.OddsAfter(path.Outcome)[index]), paths.Sum(path => path.Spent * task.OddsAfter(path.Outcome)[index]))),
            ];
            expectedCost += reached.Sum(path => path.Chance * (double)task.Outcomes[path.Outcome].Cost);
            paths = [.. reached.Where(path => task.Outcomes[path.Outcome].Success).Select(path => path with { Spent = path.Spent + (path.Chance * (double)task.Outcomes[path.Outcome].Cost) })];
        }

        double chance = paths.Sum(path => path.Chance);
        return (chance, expectedCost, paths.Sum(path => path.Spent) / chance);
    }
}
