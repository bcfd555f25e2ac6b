using Amsaa.Import;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Web.Dashboard.Pages.Import;

/// <summary>What an upload would become.</summary>
/// <param name="Sheet">Null for a portfolio file.</param>
/// <param name="Problems">With the file, or with taking it as a revision.</param>
internal sealed record Draft(
    Upload Upload,
    ImportResult? Sheet,
    Portfolio? Portfolio,
    ImmutableArray<InputProblem> Problems,
    ImmutableArray<Difference> Differences)
{
    public bool IsReady => Portfolio is not null && Problems.IsEmpty;

    private IEnumerable<(string Letter, string Heading)> Headings =>
        Sheet?.Reading.Columns.Select(column => (column.Letter, column.Heading)) ?? [];

    public static Draft Of(Upload upload)
    {
        Draft draft = upload.IsPortfolioFile ? OfPortfolioFile(upload) : OfSheet(upload);
        if (draft.Portfolio is not { } revised || upload.Target?.State is not { } state)
        {
            return draft;
        }

        return draft with
        {
            Problems = Revisions.Check(state, revised),
            Differences = Portfolios.Files.Differences.Between(state.Portfolio, revised),
        };
    }

    /// <summary>
    /// A corrected sheet keeps the answers and the columns' meanings. One with other headings keeps only the settings.
    /// </summary>
    public Upload ReplacedBy(Upload next)
    {
        bool hasAnswers = !next.Options.Answers.IsEmpty || !next.Options.Columns.IsEmpty;
        return hasAnswers && !Of(next).Headings.SequenceEqual(Headings)
            ? next with { Options = next.Options with { Answers = [], Columns = [] } }
            : next;
    }

    private static Draft OfSheet(Upload upload)
    {
        ImportOptions options = upload.Target is { } target ? Revising(target.State, upload.Options) : upload.Options;
        ImportResult sheet = SheetImporter.Import(upload.Bytes, upload.FileName, options);
        IEnumerable<InputProblem> problems =
            sheet.Problems.Select(problem => new InputProblem(problem.Place.ToString(), problem.Cause, problem.Fix));
        return new Draft(upload, sheet, sheet.Portfolio, [.. problems], []);
    }

    private static Draft OfPortfolioFile(Upload upload)
    {
        PortfolioReadResult read = PortfolioReader.Read(upload.Bytes);
        if (read.Portfolio is not { } file)
        {
            return new Draft(upload, null, null, read.Problems, []);
        }

        string? typedName = upload.Target is null ? upload.Options.Name : null;
        Portfolio portfolio = file with
        {
            Name = typedName ?? file.Name,
            Currency = upload.Options.Currency ?? file.Currency,
            RequireApproval = upload.Options.RequireApproval ?? file.RequireApproval,
        };
        return new Draft(upload, null, portfolio, [], []);
    }

    // The books depend on the tick, the start and the discount, so a revision ignores what was typed for those.
    private static ImportOptions Revising(PortfolioState state, ImportOptions options) => options with
    {
        Revises = state.PortfolioWithStart,
        Booked = [.. state.Projects.Keys.Where(id => !state.Projects[id].Attempts.IsEmpty).Select(id => id.Value)],
        Name = null,
        Tick = null,
        Start = null,
        YearlyDiscount = null,
    };
}
