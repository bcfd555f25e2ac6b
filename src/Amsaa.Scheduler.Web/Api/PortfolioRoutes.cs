using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Api;

/// <summary>Maps every route of a portfolio, and answers those that read its state and its log.</summary>
public static class PortfolioRoutes
{
    public static void MapTo(WebApplication app)
    {
        RouteGroupBuilder portfolio = app.MapGroup("/api/v1/portfolios/{id}").WithTags("Portfolios")
            .ProducesProblems(Status400BadRequest, Status503ServiceUnavailable);

        app.MapGet("/api/v1/portfolios", ListAsync).WithTags("Portfolios").WithName("listPortfolios")
            .WithSummary("Every portfolio that is not archived, with what needs attention.")
            .Produces<PortfolioSummary[]>().ProducesProblems(Status400BadRequest, Status503ServiceUnavailable);
        DefinitionRoutes.MapTo(portfolio);
        portfolio.MapGet("", ShowAsync).WithName("getPortfolio")
            .WithSummary("The state now, or at an earlier version or recorded time.")
            .Produces<PortfolioView>().ProducesProblem(Status404NotFound);
        LabRoutes.MapTo(portfolio);
        portfolio.MapGet("/events", ListEventsAsync).WithName("listEvents")
            .WithSummary("The log, from the version `from` on, and at most `limit` events of it.")
            .Produces<EventView[]>().ProducesProblem(Status404NotFound);
        ActionRoutes.MapTo(portfolio);
        ForecastRoutes.MapTo(portfolio);
    }

    private static async Task<IResult> ListAsync(
        string? archived, HttpRequest request, Journal journal, IEventStore store, CancellationToken aborted)
    {
        if (Requests.Flag(archived) is not { } withArchived)
        {
            const string Advice = "Give true to list archived portfolios too.";
            return ProblemResponses.BadParameter(nameof(archived), archived, Advice);
        }

        Caller caller = RequestCredentials.CallerOf(request);
        List<PortfolioSummary> summaries = [];
        foreach (string id in (await store.ListPortfoliosAsync(aborted)).Where(caller.HasPortfolio))
        {
            try
            {
                PortfolioState? state = (await journal.ReadAsync(id, aborted)).State;
                if (state is not null && (withArchived || state.ManualStatus != ManualStatus.Closed))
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

    private static async Task<IResult> ShowAsync(
        string id, string? at, HttpRequest request, Journal journal, IEventStore store, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if (string.IsNullOrEmpty(at))
        {
            return (await journal.ReadAsync(id, aborted)).State is { } latest
                ? DefinitionRoutes.ViewWithETag(request, id, latest)
                : ProblemResponses.UnknownPortfolio(id);
        }

        if (!LogPoint.TryParse(at, out LogPoint? point))
        {
            return ProblemResponses.BadParameter(nameof(at), at, LogPoint.Advice);
        }

        return await point.ReplayAsync(store.ReadAsync(id, 1, aborted)) is { } earlier
            ? TypedResults.Ok(PortfolioView.Of(id, earlier))
            : ProblemResponses.Of(
                Status404NotFound, $"There is no portfolio {UserText.Quote(id)} at {UserText.Quote(at)}.");
    }

    /// <summary>Reads the store and not the journal, so that an auditor can still see a damaged log.</summary>
    private static async Task<IResult> ListEventsAsync(
        string id, string? from, string? limit, HttpRequest request, IEventStore store, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if (Requests.WholeNumber(from, absent: 1) is not { } first)
        {
            const string Advice = "Give the version of the first event that you want, such as 1.";
            return ProblemResponses.BadParameter(nameof(from), from, Advice);
        }

        if (Requests.WholeNumber(limit, absent: int.MaxValue) is not { } most)
        {
            const string Advice = "Give the most events that you want, as a whole number that is not negative.";
            return ProblemResponses.BadParameter(nameof(limit), limit, Advice);
        }

        if (!await store.ReadAsync(id, 1, aborted).AnyAsync(aborted))
        {
            return ProblemResponses.UnknownPortfolio(id);
        }

        IAsyncEnumerable<StoredEvent> events = store.ReadAsync(id, first, aborted).Take(int.CreateSaturating(most));
        return TypedResults.Ok(events.Select(EventView.Of));
    }
}
