using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Web.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Api;

/// <param name="Version">Of the event if it was stored, or else of the state that the action was judged on.</param>
/// <param name="Stored">False for a preview, and when things were already as asked.</param>
/// <param name="Type">The event's. Null, like its data, when things were already as asked.</param>
public sealed record ActionReceipt(long Version, bool Stored, string? Type, StoredJson? Data);

/// <summary>One route for each <see cref="ActionKind"/>.</summary>
internal static class ActionRoutes
{
    public static void MapTo(RouteGroupBuilder portfolio)
    {
        foreach (ActionKind kind in ActionKind.All)
        {
            Task<IResult> HandleAsync(string id, string? preview, HttpRequest request, ActionHandler actions) =>
                ActAsync(kind, request.PortfolioId(id), preview, request, actions);

            portfolio.MapPost($"/{kind.Name}", HandleAsync).WithName(kind.Name)
                .WithSummary(kind.Summary)
                .Produces<ActionReceipt>()
                .ProducesProblems(Status404NotFound, Status409Conflict, Status413PayloadTooLarge);
        }
    }

    private static async Task<IResult> ActAsync(
        ActionKind kind, string id, string? preview, HttpRequest request, ActionHandler actions)
    {
        if (Requests.Flag(preview) is not { } isPreview)
        {
            const string Advice = "Give true to see what the action would do, without storing it.";
            return ProblemResponses.BadParameter(nameof(preview), preview, Advice);
        }

        ReadOnlyMemory<byte> body = await request.ReadBodyAsync(ActionReader.MaxBytes);
        (PortfolioAction? action, ImmutableArray<InputProblem> problems) = ActionReader.Read(kind, body);
        if (action is null)
        {
            return ProblemResponses.BadBody(problems, body.Length > ActionReader.MaxBytes);
        }

        CancellationToken aborted = request.HttpContext.RequestAborted;
        return await actions.ActAsync(id, action, request.Actor(action.By), isPreview, aborted) switch
        {
            null => ProblemResponses.UnknownPortfolio(id),
            (var state, null) => TypedResults.Ok(new ActionReceipt(state.Version, Stored: false, null, null)),
            var (state, fact) => TypedResults.Ok(new ActionReceipt(
                state.Version, Stored: !isPreview, EventJson.NameOf(fact), new StoredJson(EventJson.Write(fact)))),
        };
    }
}
