using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Messaging.Reports;
using Amsaa.Scheduler.Web.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Api;

/// <summary>The messages from the broker that could not be used. They belong to no portfolio.</summary>
public static class ParkedRoutes
{
    public static void MapTo(WebApplication app)
    {
        ParkedMessages? parked = app.Services.GetService<ParkedMessages>();
        RouteGroupBuilder routes = app.MapGroup("/api/v1/parked").WithTags("Parked messages").ProducesProblem(Status409Conflict).ProducesProblem(Status503ServiceUnavailable);
        routes.MapGet("", (CancellationToken aborted) => AnswerAsync(parked, async messages => await messages.ListAsync(aborted)))
            .WithName("listParked").WithSummary("The parked messages, oldest first. They stay parked.")
            .Produces<ParkedList>();
        routes.MapPost("/retry", (CancellationToken aborted) => AnswerAsync(parked, async messages => await messages.RetryAsync(null, aborted)))
            .WithName("retryAllParked").WithSummary("Judges every parked message again, oldest first, as from its first sender.")
            .Produces<RetryList>();
        routes.MapPost("/{id}/retry", (string id, CancellationToken aborted) => AnswerAsync(parked, async messages => await messages.RetryAsync(id, aborted) is { Retried.Count: > 0 } one ? one : null, id))
            .WithName("retryParked").WithSummary("Judges one parked message again. If it still cannot be used, it stays parked with its new reason.")
            .Produces<RetryList>().ProducesProblem(Status404NotFound);
        routes.MapDelete("/{id}", (string id, CancellationToken aborted) => AnswerAsync(parked, async messages => await messages.DiscardAsync(id, aborted), id))
            .WithName("discardParked").WithSummary("Deletes one parked message for good, and gives what it was.")
            .Produces<ParkedView>().ProducesProblem(Status404NotFound);
    }

    /// <param name="work">Gives null when there is no message <paramref name="id"/>.</param>
    private static async Task<IResult> AnswerAsync(ParkedMessages? parked, Func<ParkedMessages, Task<object?>> work, string id = "")
    {
        try
        {
            return parked is null ? ProblemResponses.Of(Status409Conflict, "This daemon has no broker, so it parks nothing: a bad report over HTTP is refused at once.")
                : await work(parked) is { } answer ? TypedResults.Ok(answer)
                : ProblemResponses.Of(Status404NotFound, $"There is no parked message {UserText.Quote(id)}. It may have been retried or discarded.");
        }
        catch (BrokerUnavailableException error)
        {
            return ProblemResponses.Of(Status503ServiceUnavailable, $"{error.Message.TrimEnd('.')}. Nothing is lost: ask again later.");
        }
    }
}
