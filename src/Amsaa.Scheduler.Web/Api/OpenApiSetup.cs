using System.Text.Json.Serialization.Metadata;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Amsaa.Scheduler.Web.Api;

/// <summary>Fills in what the generator cannot see, because we parse or write it ourselves.</summary>
public static class OpenApiSetup
{
    private static readonly (string Status, string Name, string Meaning)[] Refusals =
    [
        ("401", "Unauthorized", "The credential is missing or bad."),
        ("403", "Forbidden", "The caller's role or limits do not allow it."),
        ("429", "TooManyRequests", "Wait for as long as Retry-After says."),
    ];

    public static void Configure(OpenApiOptions options)
    {
        options.CreateSchemaReferenceId = SchemaNameOf;
        options.AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new OpenApiInfo { Title = "Amsaa Scheduler", Version = "1" };
            document.Servers = [];
            AddBearerScheme(document);
            AddRefusals(document);
            return Task.CompletedTask;
        });
        options.AddSchemaTransformer((schema, context, _) =>
        {
            DescribeConvertedType(schema, context);
            return Task.CompletedTask;
        });
        options.AddOperationTransformer((operation, _, _) =>
        {
            DescribeRequest(operation);
            return Task.CompletedTask;
        });
    }

    /// <summary>Null writes a schema inline. Clients are generated from the names, so released ones stay.</summary>
    private static string? SchemaNameOf(JsonTypeInfo type)
    {
        string? name = IsId(type.Type) ? null : OpenApiOptions.CreateDefaultSchemaReferenceId(type);
        return name == nameof(AttemptResult) ? "Fate" : name;
    }

    private static bool IsId(Type? type) => typeof(IId).IsAssignableFrom(type);

    /// <summary>The generator knows nothing of a type that has a JSON converter of ours.</summary>
    private static void DescribeConvertedType(OpenApiSchema schema, OpenApiSchemaTransformerContext context)
    {
        Type type = context.JsonTypeInfo.Type;
        bool isOptionalId = IsId(type) && context.JsonPropertyInfo is { IsGetNullable: true };
        if (isOptionalId || type == typeof(DateTimeOffset?))
        {
            schema.Type = JsonSchemaType.String | JsonSchemaType.Null;
        }
        else if (IsId(type) || type == typeof(DateTimeOffset) || type.IsEnum)
        {
            schema.Type = JsonSchemaType.String;
        }
        else if (schema.Type == JsonSchemaType.Array && IsId(context.JsonTypeInfo.ElementType))
        {
            schema.Items = new OpenApiSchema { Type = JsonSchemaType.String };
        }
        else if (type == typeof(StoredJson))
        {
            schema.Type = JsonSchemaType.Object;
        }
    }

    private static void DescribeRequest(OpenApiOperation operation)
    {
        operation.RequestBody = RequestSchemas.For(operation.OperationId) is { } body
            ? new OpenApiRequestBody { Required = true, Content = Content("application/json", body) }
            : null;

        // Routes take these as text, so that they can say what is wrong with one.
        foreach (OpenApiParameter parameter in operation.Parameters?.OfType<OpenApiParameter>() ?? [])
        {
            parameter.Schema = parameter.Name switch
            {
                "from" => new OpenApiSchema { Type = JsonSchemaType.Integer, Format = "int64" },
                "limit" => new OpenApiSchema { Type = JsonSchemaType.Integer, Format = "int32" },
                "preview" or "archived" => new OpenApiSchema { Type = JsonSchemaType.Boolean },
                _ => parameter.Schema,
            };
        }
    }

    private static void AddBearerScheme(OpenApiDocument document)
    {
        const string Scheme = "bearer";
        document.AddComponent<IOpenApiSecurityScheme>(Scheme, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = Scheme,
            Description = "An API key or an OIDC access token. A daemon with no authentication needs neither.",
        });
        var bearer = new OpenApiSecuritySchemeReference(Scheme, document);
        document.Security = [new OpenApiSecurityRequirement { [bearer] = [] }];
    }

    /// <summary>The answers that access control can give on any route.</summary>
    private static void AddRefusals(OpenApiDocument document)
    {
        OpenApiOperation[] operations =
            [.. document.Paths.Values.SelectMany(path => path.Operations?.Values.AsEnumerable() ?? [])];
        foreach ((string status, string name, string meaning) in Refusals)
        {
            var problem = new OpenApiSchemaReference(nameof(ProblemDetails), document);
            document.AddComponent<IOpenApiResponse>(name, new OpenApiResponse
            {
                Description = meaning,
                Content = Content("application/problem+json", problem),
            });
            foreach (OpenApiOperation operation in operations)
            {
                operation.Responses?.Add(status, new OpenApiResponseReference(name, document));
            }
        }
    }

    private static Dictionary<string, OpenApiMediaType> Content(string mediaType, IOpenApiSchema schema) =>
        new() { [mediaType] = new OpenApiMediaType { Schema = schema } };
}
