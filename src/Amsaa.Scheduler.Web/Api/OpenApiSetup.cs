using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Amsaa.Scheduler.Web.Api;

/// <summary>Fills in what the generator cannot see: bodies and numbers that we read ourselves, and values that we write ourselves.</summary>
public static class OpenApiSetup
{
    public const string SendReport = "sendReport";

    public static void Configure(OpenApiOptions options)
    {
        options.CreateSchemaReferenceId = SchemaNameOf;
        options.AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new OpenApiInfo { Title = "Amsaa Scheduler", Version = "1" };
            document.Servers = [];
            RequireBearer(document);
            return Task.CompletedTask;
        });
        options.AddSchemaTransformer((schema, context, _) =>
        {
            Type type = context.JsonTypeInfo.Type;
            if (type == typeof(DateTimeOffset) || type == typeof(DateTimeOffset?))
            {
                schema.Type = type == typeof(DateTimeOffset) ? JsonSchemaType.String : JsonSchemaType.String | JsonSchemaType.Null;
            }
            else if (type.IsAssignableTo(typeof(IId)))
            {
                bool isOptional = context.JsonPropertyInfo is { IsGetNullable: true };
                schema.Type = isOptional ? JsonSchemaType.String | JsonSchemaType.Null : JsonSchemaType.String;
            }
            else if (schema.Type == JsonSchemaType.Array && context.JsonTypeInfo.ElementType?.IsAssignableTo(typeof(IId)) is true)
            {
                schema.Items = Field(JsonSchemaType.String);
            }
            else if (type == typeof(StoredJson) || type.IsEnum)
            {
                schema.Type = type.IsEnum ? JsonSchemaType.String : JsonSchemaType.Object;
            }

            return Task.CompletedTask;
        });
        options.AddOperationTransformer((operation, _, _) =>
        {
            operation.RequestBody = operation.OperationId switch
            {
                DefinitionRoutes.Define or DefinitionRoutes.Preview => Body(new OpenApiSchema { Type = JsonSchemaType.Object, Description = "A portfolio file." }),
                SendReport => Body(ReportSchema()),
                ForecastRoutes.AskWhatIf => Body(ForecastRoutes.ChangesSchema()),
                var name => ActionKind.All.FirstOrDefault(kind => kind.Name == name) is { } action ? Body(ActionRoutes.SchemaOf(action)) : null,
            };
            foreach (OpenApiParameter count in operation.Parameters?.OfType<OpenApiParameter>().Where(parameter => parameter.Name is "from" or "limit") ?? [])
            {
                count.Schema = Field(JsonSchemaType.Integer, format: count.Name == "from" ? "int64" : "int32");
            }

            foreach (OpenApiParameter flag in operation.Parameters?.OfType<OpenApiParameter>().Where(parameter => parameter.Name is "preview" or "archived") ?? [])
            {
                flag.Schema = Field(JsonSchemaType.Boolean);
            }

            return Task.CompletedTask;
        });
    }

    /// <summary>Clients are generated from these names, so a released one outlives its type's. Null is inline.</summary>
    private static string? SchemaNameOf(JsonTypeInfo type)
    {
        string? name = type.Type.IsAssignableTo(typeof(IId)) ? null : OpenApiOptions.CreateDefaultSchemaReferenceId(type);
        return name == nameof(AttemptResult) ? "Fate" : name;
    }

    private static void RequireBearer(OpenApiDocument document)
    {
        const string Scheme = "bearer";
        document.AddComponent<IOpenApiSecurityScheme>(Scheme, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = Scheme,
            Description = "An API key or an OIDC access token. A daemon with no authentication needs neither.",
        });
        document.Security = [new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference(Scheme, document)] = [] }];
        (string Status, string Name, string Meaning)[] refusals =
        [
            ("401", "Unauthorized", "The credential is missing or bad."),
            ("403", "Forbidden", "The caller's role or limits do not allow it."),
            ("429", "TooManyRequests", "Wait for as long as Retry-After says."),
        ];
        foreach ((string status, string name, string meaning) in refusals)
        {
            var problem = new OpenApiMediaType { Schema = new OpenApiSchemaReference(nameof(ProblemDetails), document) };
            document.AddComponent<IOpenApiResponse>(name, new OpenApiResponse { Description = meaning, Content = new Dictionary<string, OpenApiMediaType> { ["application/problem+json"] = problem } });
            foreach (OpenApiOperation operation in document.Paths.Values.SelectMany(path => path.Operations?.Values.AsEnumerable() ?? []))
            {
                operation.Responses?.Add(status, new OpenApiResponseReference(name, document));
            }
        }
    }

    private static OpenApiRequestBody Body(OpenApiSchema schema) =>
        new() { Required = true, Content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = new() { Schema = schema } } };

    private static OpenApiSchema ReportSchema() => new()
    {
        Type = JsonSchemaType.Object,
        Description = "A report on a task names it by commandId, or by project and task.",
        Required = new HashSet<string> { "type", "reportId" },
        Properties = new Dictionary<string, IOpenApiSchema>
        {
            ["type"] = new OpenApiSchema { Type = JsonSchemaType.String, Enum = [.. ReportReader.Types.Select(type => (JsonNode)type)] },
            ["reportId"] = Field(JsonSchemaType.String, "Unique within the portfolio, and the same on every retry."),
            ["portfolio"] = Field(JsonSchemaType.String, "If given, the id in the path."),
            ["commandId"] = Field(JsonSchemaType.String),
            ["project"] = Field(JsonSchemaType.String),
            ["task"] = Field(JsonSchemaType.String),
            ["success"] = Field(JsonSchemaType.Boolean, "Required for task-completed."),
            ["outcome"] = Field(JsonSchemaType.String, "By default, the nearest modelled outcome with the same result."),
            ["cost"] = Field(JsonSchemaType.Number, "By default, the outcome's modelled cost. For lab-down, what the lost task had cost."),
            ["finishedAt"] = Field(JsonSchemaType.String, "For task-completed. By default, now.", "date-time"),
            ["startedAt"] = Field(JsonSchemaType.String, "For task-started. By default, now.", "date-time"),
            ["expectedFinishAt"] = Field(JsonSchemaType.String, "Required for finish-revised.", "date-time"),
            ["lab"] = Field(JsonSchemaType.String, "Required for lab-down and lab-up."),
            ["until"] = Field(JsonSchemaType.String, "For lab-down: when the lab is back, if that is known.", "date-time"),
            ["taskLost"] = Field(JsonSchemaType.Boolean, "For lab-down: false if the running task will still end."),
            ["occurredAt"] = Field(JsonSchemaType.String, "For the types with no other time. By default, now.", "date-time"),
            ["reason"] = Field(JsonSchemaType.String, "For the same types."),
        },
    };

    private static OpenApiSchema Field(JsonSchemaType type, string? description = null, string? format = null) =>
        new() { Type = type, Description = description, Format = format };
}
