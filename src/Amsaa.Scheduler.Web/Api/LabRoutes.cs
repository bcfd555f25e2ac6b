using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Api;

/// <param name="Version">Of the event that holds the report.</param>
/// <param name="Repeat">The report was accepted earlier, and nothing has changed.</param>
public sealed record Acknowledgement(string ReportId, long Version, bool Repeat);

/// <summary>How a lab works over HTTP: it polls for its commands, and sends reports.</summary>
internal static class LabRoutes
{
    public const string SendReport = "sendReport";

    public static void MapTo(RouteGroupBuilder portfolio)
    {
        portfolio.MapGet("/commands", ListCommandsAsync).WithName("listCommands")
            .WithSummary("The commands whose tasks have not ended, oldest first.")
            .Produces<StartTaskCommand[]>().ProducesProblem(Status404NotFound);
        portfolio.MapGet("/cancellations", ListCancellationsAsync).WithName("listCancellations")
            .WithSummary("The commands that were withdrawn, aborted or lost with their lab, oldest first.")
            .Produces<CancelTaskCommand[]>().ProducesProblem(Status404NotFound);
        portfolio.MapPost("/reports", ReportAsync).WithName(SendReport)
            .WithSummary("Takes a lab's report, and answers 200 only once it is durably stored.")
            .Produces<Acknowledgement>()
            .ProducesProblems(Status404NotFound, Status409Conflict, Status413PayloadTooLarge);
    }

    private static Task<IResult> ListCommandsAsync(string id, string? lab, HttpRequest request, Journal journal) =>
        ListForLabAsync(id, lab, request, journal, CommandedAttempts, StartTaskCommand.Of);

    private static Task<IResult> ListCancellationsAsync(string id, string? lab, HttpRequest request, Journal journal) =>
        ListForLabAsync(id, lab, request, journal, AttemptsByEnd, CancelTaskCommand.Of);

    private static IEnumerable<Attempt> CommandedAttempts(PortfolioState state) =>
        state.Running.Where(attempt => !attempt.IsAdopted);

    private static IEnumerable<Attempt> AttemptsByEnd(PortfolioState state) =>
        state.ProjectsInOrder.SelectMany(project => project.Attempts).OrderBy(attempt => attempt.End?.At);

    /// <param name="lab">Null or empty for all of the caller's labs.</param>
    /// <param name="messageOf">Gives null for an attempt that has no such message.</param>
    private static async Task<IResult> ListForLabAsync<T>(
        string id,
        string? lab,
        HttpRequest request,
        Journal journal,
        Func<PortfolioState, IEnumerable<Attempt>> attemptsOf,
        Func<string, Attempt, T?> messageOf)
        where T : class
    {
        id = request.PortfolioId(id);
        Caller caller = RequestCredentials.CallerOf(request);
        caller.RequireLab(lab);
        if ((await journal.ReadAsync(id, request.HttpContext.RequestAborted)).State is not { } state)
        {
            return ProblemResponses.UnknownPortfolio(id);
        }

        T[] messages =
        [
            .. attemptsOf(state)
                .Where(attempt => string.IsNullOrEmpty(lab) ? caller.HasLab(attempt.Lab) : attempt.Lab == lab)
                .Select(attempt => messageOf(id, attempt))
                .OfType<T>(),
        ];

        // An empty list would leave a misspelt lab waiting for ever.
        return messages is [] && UnknownLab(lab, caller, state) is { } problem ? problem : TypedResults.Ok(messages);
    }

    /// <summary>Null if the portfolio has the lab, or, with none named, any of the caller's labs.</summary>
    private static ProblemHttpResult? UnknownLab(string? lab, Caller caller, PortfolioState state)
    {
        string[] visible = [.. state.Portfolio.Labs.Where(one => caller.HasLab(one.Id)).Select(one => one.Id.Value)];
        bool isKnown = string.IsNullOrEmpty(lab) ? caller.Labs is null || visible.Length > 0 : visible.Contains(lab);
        if (isKnown)
        {
            return null;
        }

        string detail = visible is [] || lab is null
            ? "This portfolio has none of the labs that you are limited to."
            : $"There is no lab {UserText.Quote(lab)}. {Suggestions.For(lab, visible)}";
        return ProblemResponses.Of(Status404NotFound, detail);
    }

    private static async Task<IResult> ReportAsync(
        string id,
        string? by,
        HttpRequest request,
        ReportHandler reports,
        DaemonMetrics metrics,
        CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if (!AuditText.IsName(by))
        {
            return ProblemResponses.BadParameter(nameof(by), by, AuditText.NameAdvice);
        }

        ReadOnlyMemory<byte> body = await request.ReadBodyAsync(ReportReader.MaxBytes);
        ReportReadResult read = ReportReader.Read(body, id);
        if (read.Report is not { } report)
        {
            metrics.Reported("invalid");
            return ProblemResponses.BadBody(read.Problems, body.Length > ReportReader.MaxBytes);
        }

        Caller caller = RequestCredentials.CallerOf(request);
        caller.RequireLab(read.Sender?.Value);
        ReportReceipt? receipt = await reports.ReportAsync(
            id, report, request.Actor(by), sender: null, aborted, state => caller.RequireOwn(report, state));
        return receipt switch
        {
            // The fuller explanation may name a portfolio that this caller must not learn of.
            null when caller.Portfolios is not null => ProblemResponses.UnknownPortfolio(id),
            null => ProblemResponses.Of(Status404NotFound, await reports.ExplainUnknownAsync(id, aborted)),
            { Stored: ReportRejected rejected } => ProblemResponses.Rejected(rejected, receipt.Version),
            _ => TypedResults.Ok(new Acknowledgement(report.ReportId, receipt.Version, Repeat: receipt.Stored is null)),
        };
    }
}
