using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Web.Http;
using Microsoft.OpenApi;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Api;

/// <param name="Version">Of the event if it was stored, and otherwise of the state that the action was judged on.</param>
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
            portfolio.MapPost($"/{kind.Name}", (string id, string? preview, HttpRequest request, ActionHandler desk, CancellationToken aborted) => ActAsync(kind, id, preview, request, desk, aborted))
                .WithName(kind.Name).WithSummary(kind.Summary)
                .Produces<ActionReceipt>().ProducesProblem(Status404NotFound).ProducesProblem(Status409Conflict).ProducesProblem(Status413PayloadTooLarge);
        }
    }

    public static OpenApiSchema SchemaOf(ActionKind kind) => new()
    {
        Type = JsonSchemaType.Object,
        AdditionalPropertiesAllowed = false,
        Required = kind.Required.Select(field => field.Name).ToHashSet(),
        Properties = kind.Fields.ToDictionary(field => field.Name, IOpenApiSchema (field) => new OpenApiSchema
        {
            Description = field.Description,
            Type = field.Type switch
            {
                FieldType.Whole => JsonSchemaType.Integer,
                FieldType.Money => JsonSchemaType.Number,
                FieldType.Flag => JsonSchemaType.Boolean,
                FieldType.Starts => JsonSchemaType.Array,
                _ => JsonSchemaType.String,
            },
            Format = field.Type == FieldType.Time ? "date-time" : null,
            Items = field.Type == FieldType.Starts ? new OpenApiSchema { Type = JsonSchemaType.Object, Description = "A project, and perhaps its task and a lab." } : null,
        }),
    };

    private static async Task<IResult> ActAsync(ActionKind kind, string id, string? preview, HttpRequest request, ActionHandler desk, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if (Requests.Flag(preview) is not { } isPreview)
        {
            return ProblemResponses.BadParameter(nameof(preview), preview, "Give true to see what the action would do, without storing it.");
        }

        ReadOnlyMemory<byte> body = await request.ReadBodyAsync(ActionReader.MaxBytes);
        (PortfolioAction? asked, ImmutableArray<InputProblem> problems) = ActionReader.Read(kind, body);
        if (asked is null)
        {
            return ProblemResponses.BadBody(problems, body.Length > ActionReader.MaxBytes);
        }

        return await desk.ActAsync(id, asked, request.Actor(asked.By), isPreview, aborted) switch
        {
            null => ProblemResponses.UnknownPortfolio(id),
            (var state, null) => TypedResults.Ok(new ActionReceipt(state.Version, false, null, null)),
            var (state, fact) => TypedResults.Ok(new ActionReceipt(state.Version, !isPreview, EventJson.NameOf(fact), new StoredJson(EventJson.Write(fact)))),
        };
    }
}
