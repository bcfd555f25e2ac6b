using System.Text.Json.Nodes;
using Amsaa.Planning.Forecasting;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Reports;
using Microsoft.OpenApi;

namespace Amsaa.Scheduler.Web.Api;

/// <summary>The OpenAPI schemas of request bodies. Routes parse these themselves, so none can be generated.</summary>
internal static class RequestSchemas
{
    /// <summary>Null for an operation that takes no body.</summary>
    public static OpenApiSchema? For(string? operation) => operation switch
    {
        DefinitionRoutes.Define or DefinitionRoutes.Preview => Field(JsonSchemaType.Object, "A portfolio file."),
        LabRoutes.SendReport => ReportSchema(),
        ForecastRoutes.AskWhatIf => WhatIfSchema(),
        _ => ActionKind.All.FirstOrDefault(kind => kind.Name == operation) is { } kind ? ActionSchema(kind) : null,
    };

    private static OpenApiSchema ReportSchema() => new()
    {
        Type = JsonSchemaType.Object,
        Description = "A report on a task names it by commandId, or by project and task.",
        Required = new HashSet<string> { "type", "reportId" },
        Properties = new Dictionary<string, IOpenApiSchema>
        {
            ["type"] = OneOf(ReportReader.Types),
            ["reportId"] = Text("Unique within the portfolio, and the same on every retry."),
            ["portfolio"] = Text("If given, the id in the path."),
            ["commandId"] = Text(),
            ["project"] = Text(),
            ["task"] = Text(),
            ["success"] = Field(JsonSchemaType.Boolean, "Required for task-completed."),
            ["outcome"] = Text("By default, the nearest modelled outcome with the same result."),
            ["cost"] = Field(
                JsonSchemaType.Number,
                "By default, the outcome's modelled cost. For lab-down, what the lost task had cost."),
            ["finishedAt"] = Time("For task-completed. By default, now."),
            ["startedAt"] = Time("For task-started. By default, now."),
            ["expectedFinishAt"] = Time("Required for finish-revised."),
            ["lab"] = Text("Required for lab-down and lab-up."),
            ["until"] = Time("For lab-down: when the lab is back, if that is known."),
            ["taskLost"] = Field(JsonSchemaType.Boolean, "For lab-down: false if the running task will still end."),
            ["occurredAt"] = Time("For the types with no other time. By default, now."),
            ["reason"] = Text("For the same types."),
        },
    };

    private static OpenApiSchema WhatIfSchema() => new()
    {
        Type = JsonSchemaType.Object,
        Description = "Any of these changes, together.",
        AdditionalPropertiesAllowed = false,
        Properties = new Dictionary<string, IOpenApiSchema>
        {
            [WhatIfReader.AddLab] = List(Text(), "For each new lab, a lab that it is like, or its kind."),
            [WhatIfReader.AddResource] = Map(JsonSchemaType.Integer, "By resource: how many more units."),
            [WhatIfReader.LabAway] = Map(
                JsonSchemaType.Integer, "By lab: for how many ticks from now it starts nothing."),
            [WhatIfReader.DropProject] = List(Text(), "Projects to give up."),
            [WhatIfReader.AddProject] = List(Field(JsonSchemaType.Object), "Projects, written as in a portfolio file."),
            [WhatIfReader.Release] = Map(
                JsonSchemaType.Integer | JsonSchemaType.String,
                "By project: its release, in ticks from the start or as a date."),
        },
    };

    private static OpenApiSchema ActionSchema(ActionKind kind) => new()
    {
        Type = JsonSchemaType.Object,
        AdditionalPropertiesAllowed = false,
        Required = kind.Required.Select(field => field.Name).ToHashSet(),
        Properties = kind.Fields.ToDictionary(field => field.Name, IOpenApiSchema (field) => SchemaOf(field)),
    };

    private static OpenApiSchema SchemaOf(ActionField field) => field.Type switch
    {
        FieldType.Whole => Field(JsonSchemaType.Integer, field.Description),
        FieldType.Money => Field(JsonSchemaType.Number, field.Description),
        FieldType.Flag => Field(JsonSchemaType.Boolean, field.Description),
        FieldType.Time => Time(field.Description),
        FieldType.Starts =>
            List(Field(JsonSchemaType.Object, "A project, and perhaps its task and a lab."), field.Description),
        _ => Text(field.Description),
    };

    private static OpenApiSchema Field(JsonSchemaType type, string? description = null) =>
        new() { Type = type, Description = description };

    private static OpenApiSchema Text(string? description = null) => Field(JsonSchemaType.String, description);

    private static OpenApiSchema Time(string description) =>
        new() { Type = JsonSchemaType.String, Format = "date-time", Description = description };

    private static OpenApiSchema OneOf(IEnumerable<string> values) =>
        new() { Type = JsonSchemaType.String, Enum = [.. values.Select(value => (JsonNode)value)] };

    private static OpenApiSchema List(OpenApiSchema items, string description) =>
        new() { Type = JsonSchemaType.Array, Items = items, Description = description };

    private static OpenApiSchema Map(JsonSchemaType values, string description) =>
        new() { Type = JsonSchemaType.Object, AdditionalProperties = Field(values), Description = description };
}
