using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Messaging.Reports;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Api;

/// <summary>The messages from the broker that could not be used. They belong to no portfolio.</summary>
public static class ParkedRoutes
{
    private const string NoBroker =
        "This daemon has no broker, so it parks nothing: a bad report over HTTP is refused at once.";

    public static void MapTo(WebApplication app)
    {
        RouteGroupBuilder routes = app.MapGroup("/api/v1/parked").WithTags("Parked messages")
            .ProducesProblems(Status409Conflict, Status503ServiceUnavailable);
        routes.MapGet("", ListAsync).WithName("listParked")
            .WithSummary("The parked messages, oldest first. They stay parked.")
            .Produces<ParkedList>();
        routes.MapPost("/retry", RetryAllAsync).WithName("retryAllParked")
            .WithSummary("Judges every parked message again, oldest first, as from its first sender.")
            .Produces<RetryList>();
        routes.MapPost("/{id}/retry", RetryAsync).WithName("retryParked")
            .WithSummary(
                "Judges one parked message again. If it still cannot be used, it stays parked with its new reason.")
            .Produces<RetryList>().ProducesProblem(Status404NotFound);
        routes.MapDelete("/{id}", DiscardAsync).WithName("discardParked")
            .WithSummary("Deletes one parked message for good, and gives what it was.")
            .Produces<ParkedView>().ProducesProblem(Status404NotFound);
    }

    private static Task<IResult> ListAsync(HttpRequest request, CancellationToken aborted) =>
        WithBrokerAsync(request, async parked => TypedResults.Ok(await parked.ListAsync(aborted)));

    private static Task<IResult> RetryAllAsync(HttpRequest request, CancellationToken aborted) =>
        WithBrokerAsync(request, async parked => TypedResults.Ok(await parked.RetryAsync(null, aborted)));

    private static Task<IResult> RetryAsync(string id, HttpRequest request, CancellationToken aborted) =>
        WithBrokerAsync(request, async parked =>
            await parked.RetryAsync(id, aborted) is { Retried.Count: > 0 } one ? TypedResults.Ok(one) : Unknown(id));

    private static Task<IResult> DiscardAsync(string id, HttpRequest request, CancellationToken aborted) =>
        WithBrokerAsync(request, async parked =>
            await parked.DiscardAsync(id, aborted) is { } discarded ? TypedResults.Ok(discarded) : Unknown(id));

    private static async Task<IResult> WithBrokerAsync(HttpRequest request, Func<ParkedMessages, Task<IResult>> answer)
    {
        if (request.HttpContext.RequestServices.GetService<ParkedMessages>() is not { } parked)
        {
            return ProblemResponses.Of(Status409Conflict, NoBroker);
        }

        try
        {
            return await answer(parked);
        }
        catch (BrokerUnavailableException error)
        {
            return ProblemResponses.Of(
                Status503ServiceUnavailable, $"{error.Message.TrimEnd('.')}. Nothing is lost: ask again later.");
        }
    }

    private static ProblemHttpResult Unknown(string id) => ProblemResponses.Of(
        Status404NotFound, $"There is no parked message {UserText.Quote(id)}. It may have been retried or discarded.");
}
