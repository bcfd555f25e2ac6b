using System.Text;
using Amsaa.Import;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Web.Dashboard.Data;

namespace Amsaa.Scheduler.Web.Dashboard.Pages.Import;

/// <summary>An uploaded file, and all that has been said about it. Nothing of it is stored until the planner says so.</summary>
/// <param name="Target">The portfolio that it would revise, as it stood when it was chosen. Null for a new one.</param>
internal sealed record Upload(string FileName, byte[] Bytes, ImportOptions Options, Snapshot? Target)
{
    public bool IsPortfolioFile => FileName.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || Bytes.AsSpan().TrimStart(Encoding.UTF8.Preamble).StartsWith("{"u8);
}

/// <summary>What an upload would become.</summary>
/// <param name="Sheet">Null for a portfolio file.</param>
/// <param name="Problems">With the file, or with taking it as a revision.</param>
internal sealed record Draft(Upload Upload, ImportResult? Sheet, Portfolio? Portfolio, ImmutableArray<InputProblem> Problems, ImmutableArray<Difference> Differences)
{
    public bool IsReady => Portfolio is not null && Problems.IsEmpty;

    private IEnumerable<(string, string)> Headings => Sheet?.Reading.Columns.Select(column => (column.Letter, column.Heading)) ?? [];

    public static Draft Of(Upload upload)
    {
        PortfolioState? state = upload.Target?.State;
        ImportResult? sheet = upload.IsPortfolioFile ? null : SheetImporter.Import(upload.Bytes, upload.FileName, state is null ? upload.Options : Revising(state, upload.Options));
        (Portfolio? portfolio, ImmutableArray<InputProblem> problems) = sheet is null
            ? ReadFile(upload)
            : new PortfolioReadResult(sheet.Portfolio, [.. sheet.Problems.Select(problem => new InputProblem(problem.Place.ToString(), problem.Cause, problem.Fix))]);
        return portfolio is null || state is null
            ? new Draft(upload, sheet, portfolio, problems, [])
            : new Draft(upload, sheet, portfolio, Revisions.Check(state, portfolio), Portfolios.Files.Differences.Between(state.Portfolio, portfolio));
    }

    /// <summary>A corrected sheet keeps the answers and the meanings. One with other headings keeps only the settings.</summary>
    public Upload ReplacedBy(Upload next) => next.Options is { Answers.IsEmpty: true, Columns.IsEmpty: true } || Of(next).Headings.SequenceEqual(Headings)
        ? next
        : next with { Options = next.Options with { Answers = [], Columns = [] } };

    // The books are kept by the tick, the start and the discount, so what was typed for a new portfolio is set aside.
    private static ImportOptions Revising(PortfolioState state, ImportOptions options) => options with
    {
        Revises = state.Dated,
        Booked = [.. state.Projects.Values.Where(project => !project.Attempts.IsEmpty).Select(project => project.Project.Id.Value)],
        Name = null,
        Tick = null,
        Start = null,
        YearlyDiscount = null,
    };

    private static PortfolioReadResult ReadFile(Upload upload) => PortfolioReader.Read(upload.Bytes) switch
    {
        { Portfolio: { } file } => new PortfolioReadResult(
            file with
            {
                Name = (upload.Target is null ? upload.Options.Name : null) ?? file.Name,
                Currency = upload.Options.Currency ?? file.Currency,
                RequireApproval = upload.Options.RequireApproval ?? file.RequireApproval,
            },
            []),
        var refused => refused,
    };
}
