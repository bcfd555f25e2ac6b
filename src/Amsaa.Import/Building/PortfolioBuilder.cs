using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Building;

/// <summary>Makes a portfolio from a table and the options, and validates it as any portfolio file is.</summary>
internal static class PortfolioBuilder
{
    private const double DaysAYear = 365.25;

    public static Portfolio? Build(PipelineTable table, string name, ImportDiagnostics diagnostics)
    {
        PipelineRow[][] projectRows = [.. table.Rows.GroupBy(row => row.Project).Select(group => group.ToArray())];
        if (projectRows.Length > Limits.Projects)
        {
            diagnostics.Refuse(
                projectRows[Limits.Projects][0][ColumnMeaning.Project],
                Invariant($"{projectRows.Length:N0} projects are over the limit of {Limits.Projects:N0}."),
                "Split them into portfolios that share no labs.");
            return null;
        }

        RefuseSimilarNames(projectRows.Select(rows => rows[0]), diagnostics);
        NoteScatteredRows(table, projectRows.Length, diagnostics);
        var readers = new ValueReaders(table, diagnostics);
        var labs = new LabPlan(readers);
        var resources = new ResourcePlan(readers);
        var builder = new ProjectBuilder(readers, labs, resources);
        ImmutableArray<Project> projects =
            [.. projectRows.TakeWhile(_ => !diagnostics.IsFull).Select(builder.Build).OfType<Project>()];
        diagnostics.Reading = diagnostics.Reading with
        {
            Currency = readers.Amounts.Currency,
            LabKinds = labs.Kinds,
            Resources = resources.Names,
        };

        ImportOptions options = diagnostics.Options;
        string? currency = options.Currency ?? options.Revises?.Currency;
        NoteOtherCurrency(readers.Amounts.Currency, currency, diagnostics);
        if (!diagnostics.CanBuild || readers.Times.Tick is not { } tick)
        {
            return null;
        }

        var portfolio = new Portfolio(
            name, tick, readers.Times.Start, DiscountPerTick(options, tick), labs.Labs, resources.Resources, projects)
        {
            TimeZone = options.Revises?.TimeZone,
            Currency = currency,
            RequireApproval = options.RequireApproval ?? options.Revises?.RequireApproval ?? false,
        };
        return Validated(portfolio, projectRows, diagnostics);
    }

    private static double DiscountPerTick(ImportOptions options, TimeSpan tick) => options.YearlyDiscount is { } yearly
        ? Math.Pow(1 + yearly, tick.TotalDays / DaysAYear) - 1
        : options.Revises?.DiscountPerTick ?? 0;

    private static void RefuseSimilarNames(IEnumerable<PipelineRow> firstRows, ImportDiagnostics diagnostics)
    {
        foreach (IEnumerable<PipelineRow> similar in firstRows.GroupBy(row => WordMatching.LooseName(row.Project)))
        {
            PipelineRow first = similar.First();
            foreach (PipelineRow other in similar.Skip(1))
            {
                diagnostics.Refuse(
                    other[ColumnMeaning.Project],
                    $"{Quote(other.Project)} differs from {Quote(first.Project)} in row {first.Number} "
                    + "only by case, accents or spaces.",
                    "Spell them the same if they are one project, and otherwise tell them further apart.");
            }
        }
    }

    private static void NoteScatteredRows(PipelineTable table, int projects, ImportDiagnostics diagnostics)
    {
        int blocks = 1 + table.Rows.Zip(table.Rows.Skip(1)).Count(pair => pair.First.Project != pair.Second.Project);
        if (blocks > projects && !table.Has(ColumnMeaning.Order))
        {
            diagnostics.Note("Some projects' rows are apart. Their tasks run in the order of the rows.");
        }
    }

    private static void NoteOtherCurrency(string? marked, string? currency, ImportDiagnostics diagnostics)
    {
        if (marked is not null && marked != currency)
        {
            diagnostics.Note(currency is null
                ? $"Amounts are marked {marked}. To have them labelled so, give the currency (--currency)."
                : $"Amounts are marked {marked}, and were not converted to {Quote(currency)}.");
        }
    }

    private static Portfolio? Validated(Portfolio portfolio, PipelineRow[][] projectRows, ImportDiagnostics diagnostics)
    {
        PortfolioReadResult read = PortfolioReader.Read(PortfolioWriter.Write(portfolio));
        foreach (InputProblem problem in read.Problems)
        {
            SheetPlace place = diagnostics.Sheet with { Row = RowAt(problem.Place, projectRows)?.Number };
            diagnostics.Refuse(place, $"In the {problem.Place}: {problem.Cause}", problem.Fix);
        }

        return read.Portfolio;
    }

    /// <summary>The row of the task that a place in a portfolio file names, or else its project's first row.</summary>
    private static PipelineRow? RowAt(string place, PipelineRow[][] projectRows)
    {
        bool NamesProject(PipelineRow row) =>
            place.StartsWith($"project {Quote(row.Project)}", StringComparison.Ordinal);
        bool NamesTask(PipelineRow row) => place.Contains($"task {Quote(row.Task)}", StringComparison.Ordinal);

        PipelineRow[]? project = projectRows.FirstOrDefault(rows => NamesProject(rows[0]));
        return project?.FirstOrDefault(NamesTask, project[0]);
    }
}
