using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Api;

/// <param name="Version">Of the event that holds the report.</param>
/// <param name="Repeat">The report was accepted earlier, and nothing has changed.</param>
public sealed record Acknowledgement(string ReportId, long Version, bool Repeat);

public static class PortfolioRoutes
{
    public static void MapTo(WebApplication app)
    {
        RouteGroupBuilder portfolio = app.MapGroup("/api/v1/portfolios/{id}").WithTags("Portfolios")
            .ProducesProblem(Status400BadRequest).ProducesProblem(Status503ServiceUnavailable);

        app.MapGet("/api/v1/portfolios", ListAsync).WithTags("Portfolios").WithName("listPortfolios")
            .WithSummary("Every portfolio that is not archived, with what needs attention.")
            .Produces<PortfolioSummary[]>().ProducesProblem(Status400BadRequest).ProducesProblem(Status503ServiceUnavailable);
        DefinitionRoutes.MapTo(portfolio);
        portfolio.MapGet("", ShowAsync).WithName("getPortfolio")
            .WithSummary("The state now, or at an earlier version or recorded time.")
            .Produces<PortfolioView>().ProducesProblem(Status404NotFound);
        portfolio.MapGet("/commands", ListCommandsAsync).WithName("listCommands")
            .WithSummary("The commands whose tasks have not ended, oldest first.")
            .Produces<StartTaskCommand[]>().ProducesProblem(Status404NotFound);
        portfolio.MapGet("/cancellations", ListCancellationsAsync).WithName("listCancellations")
            .WithSummary("The commands that were withdrawn, aborted or lost with their lab, oldest first.")
            .Produces<CancelTaskCommand[]>().ProducesProblem(Status404NotFound);
        portfolio.MapPost("/reports", ReportAsync).WithName(OpenApiSetup.SendReport)
            .WithSummary("Takes a lab's report, and answers 200 only once it is durably stored.")
            .Produces<Acknowledgement>().ProducesProblem(Status404NotFound).ProducesProblem(Status409Conflict).ProducesProblem(Status413PayloadTooLarge);
        portfolio.MapGet("/events", ListEventsAsync).WithName("listEvents")
            .WithSummary("The log, from the version `from` on, and at most `limit` events of it.")
            .Produces<EventView[]>().ProducesProblem(Status404NotFound);
        ActionRoutes.MapTo(portfolio);
        ForecastRoutes.MapTo(portfolio);
    }

    private static async Task<IResult> ListAsync(string? archived, HttpRequest request, Journal journal, IEventStore store, CancellationToken aborted)
    {
        if (Requests.Flag(archived) is not { } withArchived)
        {
            return ProblemResponses.BadParameter(nameof(archived), archived, "Give true to list archived portfolios too.");
        }

        List<PortfolioSummary> summaries = [];
        foreach (string id in (await store.ListPortfoliosAsync(aborted)).Where(RequestCredentials.CallerOf(request).HasPortfolio))
        {
            try
            {
                if ((await journal.ReadAsync(id, aborted)).State is { } state && (withArchived || state.ManualStatus != ManualStatus.Closed))
                {
                    summaries.Add(PortfolioSummary.Of(id, state));
                }
            }
            catch (LogDamagedException damage)
            {
                summaries.Add(new PortfolioSummary(id, null, null, null, null, null, null, [damage.Message]));
            }
        }

        return TypedResults.Ok(summaries);
    }

    private static async Task<IResult> ShowAsync(string id, string? at, HttpRequest request, Journal journal, IEventStore store, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if (string.IsNullOrEmpty(at))
        {
            return (await journal.ReadAsync(id, aborted)).State is { } latest ? DefinitionRoutes.Tagged(request, id, latest) : ProblemResponses.UnknownPortfolio(id);
        }

        if (!LogPoint.TryParse(at, out LogPoint? point))
        {
            return ProblemResponses.BadParameter(nameof(at), at, LogPoint.Advice);
        }

        return await point.ReplayAsync(store.ReadAsync(id, 1, aborted)) is { } earlier
            ? TypedResults.Ok(PortfolioView.Of(id, earlier))
            : ProblemResponses.Of(Status404NotFound, $"There is no portfolio {UserText.Quote(id)} at {UserText.Quote(at)}.");
    }

    private static Task<IResult> ListCommandsAsync(string id, string? lab, HttpRequest request, Journal journal, CancellationToken aborted) =>
        ListForLabAsync(request.PortfolioId(id), lab, RequestCredentials.CallerOf(request), journal, state => state.Running.Where(attempt => !attempt.IsAdopted), StartTaskCommand.Of, aborted);

    private static Task<IResult> ListCancellationsAsync(string id, string? lab, HttpRequest request, Journal journal, CancellationToken aborted) => ListForLabAsync(
        request.PortfolioId(id), lab, RequestCredentials.CallerOf(request), journal, state => state.ProjectsInOrder.SelectMany(project => project.Attempts).OrderBy(attempt => attempt.End?.At), CancelTaskCommand.Of, aborted);

    private static async Task<IResult> ListForLabAsync<T>(
        string id, string? lab, Caller caller, Journal journal, Func<PortfolioState, IEnumerable<Attempt>> attempts, Func<string, Attempt, T?> message, CancellationToken aborted)
        where T : class
    {
        caller.RequireLab(lab);
        if ((await journal.ReadAsync(id, aborted)).State is not { } state)
        {
            return ProblemResponses.UnknownPortfolio(id);
        }

        // An empty list would leave a misspelt lab waiting for ever.
        string[] labs = [.. state.Portfolio.Labs.Select(known => known.Id).Where(caller.HasLab).Select(known => known.Value)];
        T[] messages = [.. attempts(state).Where(attempt => string.IsNullOrEmpty(lab) ? caller.HasLab(attempt.Lab) : attempt.Lab == lab).Select(attempt => message(id, attempt)).OfType<T>()];
        return messages.Length > 0 || (string.IsNullOrEmpty(lab) ? caller.Labs is null || labs.Length > 0 : labs.Contains(lab)) ? TypedResults.Ok(messages)
            : labs is [] || lab is null ? ProblemResponses.Of(Status404NotFound, "This portfolio has none of the labs that you are limited to.")
            : ProblemResponses.Of(Status404NotFound, $"There is no lab {UserText.Quote(lab)}. {Suggestions.For(lab, labs)}");
    }

    private static async Task<IResult> ReportAsync(string id, string? by, HttpRequest request, ReportHandler intake, DaemonMetrics metrics, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if (!AuditText.IsName(by))
        {
            return ProblemResponses.BadParameter(nameof(by), by, AuditText.NameAdvice);
        }

        ReadOnlyMemory<byte> body = await request.ReadBodyAsync(ReportReader.MaxBytes);
        ReportReadResult read = ReportReader.Read(body, id);
        if (read.Report is null)
        {
            metrics.Reported("invalid");
            return ProblemResponses.BadBody(read.Problems, body.Length > ReportReader.MaxBytes);
        }

        Caller caller = RequestCredentials.CallerOf(request);
        caller.RequireLab(read.Sender?.Value);
        return await intake.ReportAsync(id, read.Report, request.Actor(by), sender: null, aborted, state => caller.RequireOwn(read.Report, state)) switch
        {
            // The explanation may name another portfolio.
            null when caller.Portfolios is not null => ProblemResponses.UnknownPortfolio(id),
            null => ProblemResponses.Of(Status404NotFound, await intake.ExplainUnknownAsync(id, aborted)),
            { Stored: ReportRejected rejected } receipt => ProblemResponses.Rejected(rejected, receipt.Version),
            var receipt => TypedResults.Ok(new Acknowledgement(read.Report.ReportId, receipt.Version, Repeat: receipt.Stored is null)),
        };
    }

    /// <summary>Reads the store and not the fold, so that an auditor can still see a damaged log.</summary>
    private static async Task<IResult> ListEventsAsync(string id, string? from, string? limit, HttpRequest request, IEventStore store, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if (Requests.WholeNumber(from, absent: 1) is not { } first)
        {
            return ProblemResponses.BadParameter(nameof(from), from, "Give the version of the first event that you want, such as 1.");
        }

        if (Requests.WholeNumber(limit, absent: int.MaxValue) is not { } most)
        {
            return ProblemResponses.BadParameter(nameof(limit), limit, "Give the most events that you want, as a whole number that is not negative.");
        }

        return await store.ReadAsync(id, 1, aborted).AnyAsync(aborted)
            ? TypedResults.Ok(store.ReadAsync(id, first, aborted).Take(int.CreateSaturating(most)).Select(EventView.Of))
            : ProblemResponses.UnknownPortfolio(id);
    }
}
