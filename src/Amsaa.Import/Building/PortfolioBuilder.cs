using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Building;

/// <summary>Puts a table's projects together with the options, and has the result validated as any portfolio file is.</summary>
internal static class PortfolioBuilder
{
    private const double DaysAYear = 365.25;

    public static Portfolio? Build(PipelineTable table, string name, ImportDiagnostics findings)
    {
        PipelineRow[][] groups = [.. table.Lines.GroupBy(line => line.Project).Select(group => group.ToArray())];
        if (groups.Length > Limits.Projects)
        {
            findings.Refuse(groups[Limits.Projects][0][ColumnMeaning.Project], Invariant($"{groups.Length:N0} projects are over the limit of {Limits.Projects:N0}."), "Split them into portfolios that share no labs.");
            return null;
        }

        CheckNames(table, groups, findings);
        var readers = new ValueReaders(table, findings);
        var labs = new LabPlan(readers);
        var resources = new ResourcePlan(readers);
        var builder = new ProjectBuilder(readers, labs, resources);
        ImmutableArray<Project> projects = [.. groups.TakeWhile(_ => !findings.IsFull).Select(builder.Build).OfType<Project>()];
        ImportOptions options = findings.Options;
        findings.Reading = findings.Reading with { Currency = readers.Amounts.Currency, LabKinds = labs.Kinds, Resources = resources.Names };
        string? currency = options.Currency ?? options.Revises?.Currency;
        if (readers.Amounts.Currency is { } marked && marked != currency)
        {
            findings.Note(currency is null ? $"Amounts are marked {marked}. To have them labelled so, give the currency (--currency)." : $"Amounts are marked {marked}, and were not converted to {Quote(currency)}.");
        }

        if (!findings.IsClear || readers.Clock.Tick is not { } tick)
        {
            return null;
        }

        double discount = options.YearlyDiscount is { } yearly ? Math.Pow(1 + yearly, tick.TotalDays / DaysAYear) - 1 : options.Revises?.DiscountPerTick ?? 0;
        var portfolio = new Portfolio(name, tick, readers.Clock.Start, discount, labs.Labs, resources.Resources, projects)
        {
            TimeZone = options.Revises?.TimeZone,
            Currency = currency,
            RequireApproval = options.RequireApproval ?? options.Revises?.RequireApproval ?? false,
        };
        return Validated(portfolio, groups, findings);
    }

    private static void CheckNames(PipelineTable table, PipelineRow[][] groups, ImportDiagnostics findings)
    {
        foreach (PipelineRow[] twins in groups.Select(group => group[0]).GroupBy(line => WordMatching.Likeness(line.Project)).Select(same => same.ToArray()))
        {
            Array.ForEach(twins[1..], twin => findings.Refuse(
                twin[ColumnMeaning.Project],
                $"{Quote(twin.Project)} differs from {Quote(twins[0].Project)} in row {twins[0].Row.Number} only by case, accents or spaces.",
                "Spell them the same if they are one project, and otherwise tell them further apart."));
        }

        if (table.Lines.Zip(table.Lines.Skip(1)).Count(pair => pair.First.Project != pair.Second.Project) >= groups.Length && !table.Has(ColumnMeaning.Order))
        {
            findings.Note("Some projects' rows are apart. Their tasks run in the order of the rows.");
        }
    }

    private static Portfolio? Validated(Portfolio portfolio, PipelineRow[][] groups, ImportDiagnostics findings)
    {
        PortfolioReadResult read = PortfolioReader.Read(PortfolioWriter.Write(portfolio));
        foreach (InputProblem problem in read.Problems)
        {
            PipelineRow[]? lines = groups.FirstOrDefault(group => problem.Place.StartsWith($"project {Quote(group[0].Project)}", StringComparison.Ordinal));
            PipelineRow? line = lines?.FirstOrDefault(line => problem.Place.Contains($"task {Quote(line.Task)}", StringComparison.Ordinal)) ?? lines?[0];
            findings.Refuse(findings.Sheet with { Row = line?.Row.Number }, $"In the {problem.Place}: {problem.Cause}", problem.Fix);
        }

        return read.Portfolio;
    }
}
