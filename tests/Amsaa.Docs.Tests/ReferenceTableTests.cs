using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Docs.Tests;

/// <summary>The metrics and alerts are checked by MonitoringTests, against a running daemon.</summary>
public sealed class ReferenceTableTests
{
    private static readonly Page Access = new("docs/access.md");
    private static readonly Page Actions = new("docs/changing-the-plan.md");
    private static readonly Page Events = new("docs/events.md");
    private static readonly Page Import = new("docs/import.md");
    private static readonly Page Labs = new("docs/labs.md");
    private static readonly Page Operate = new("docs/operate.md");
    private static readonly Page Planning = new("docs/planners.md");

    [Fact]
    public void Event_types() => ManualAssert.Lists(EventJson.Types.Keys, Events.Keys("Type"));

    [Fact]
    public void Fields_of_a_decision() =>
        ManualAssert.Lists(FieldsOf(typeof(DecisionMade)), Events.Keys("Field", "Holds"));

    [Fact]
    public void Actions_and_their_fields()
    {
        static string Describe(ActionKind kind)
        {
            IEnumerable<ActionField> optional = kind.Fields.Except([.. kind.Required, ActionField.By]);
            return Signature(kind.Name, kind.Required.Select(each => each.Name), optional.Select(each => each.Name));
        }

        IEnumerable<string> documented = Actions.Rows("Action", "Needs", "May have")
            .Select(row => Signature(Page.CodeIn(row[0])[0], Page.CodeIn(row[1]), Page.CodeIn(row[2])));

        ManualAssert.Lists(ActionKind.All.Select(Describe), documented);
    }

    [Fact]
    public void Report_types_and_their_fields()
    {
        // The text above the table describes these.
        string[] common = FieldsOf(typeof(TaskReport));
        IEnumerable<string> inCode =
            from type in typeof(Report).Assembly.GetExportedTypes()
            where type.IsSubclassOf(typeof(Report)) && !type.IsAbstract
            from name in FieldsOf(type).Except(common)
            select $"{type.GetField("Type")!.GetRawConstantValue()} {name}";
        IEnumerable<string> documented =
            from row in Labs.Rows("`type`", "Says that", "Needs", "May have")
            from name in Page.CodeIn(row[2] + row[3])
            select $"{Page.CodeIn(row[0])[0]} {name}";

        ManualAssert.Lists(ReportReader.Types, Labs.Keys("`type`"));
        ManualAssert.Lists(inCode, documented);
    }

    [Fact]
    public void Rejection_codes() =>
        ManualAssert.Lists(NamesOf<RejectionCode>(), [.. Labs.Keys("`code`"), .. Actions.Keys("`code`")]);

    [Fact]
    public void Statuses_of_a_portfolio() => ManualAssert.Lists(NamesOf<PortfolioStatus>(), Labs.Keys("`status`"));

    [Fact]
    public void Routes()
    {
        JsonNode openApi = JsonNode.Parse(File.ReadAllText(Repository.PathOf("docs/openapi.json")))!;
        IEnumerable<string> served =
            from path in openApi["paths"]!.AsObject()
            from method in path.Value!.AsObject()
            select $"{method.Key.ToUpperInvariant()} {path.Key}";
        string[] portfolioRoutes =
        [
            .. Labs.Keys("Route").Except(["POST /{id}/ACTION"]),
            .. Actions.Keys("Action").Select(action => $"POST /{{id}}/{action}"),
        ];
        IEnumerable<string> parkedRoutes = Operate.Rows("Command", "Route").SelectMany(row => Page.CodeIn(row[1]));

        ManualAssert.Lists(served, [.. Under("portfolios", portfolioRoutes), .. Under("parked", parkedRoutes)]);
    }

    [Fact]
    public void Roles_that_may_call_the_routes()
    {
        string[] lines = Access.Text.Split('\n');
        string headings = lines.Single(line => line.StartsWith("| Routes |", StringComparison.Ordinal));

        ManualAssert.Lists(Roles.Names, Page.CodeIn(headings));
    }

    [Fact]
    public void Planners_and_the_causes_of_a_fallback()
    {
        ManualAssert.Lists(Planners.Names, Planning.Keys("Planner"));
        ManualAssert.Lists(NamesOf<FallbackCause>(), Planning.Keys("`fallback`"));
    }

    [Fact]
    public void Meanings_of_a_sheets_columns() =>
        ManualAssert.Lists(ColumnMeanings.Names.Except(["ignore"]), Import.Keys("Meaning"));

    [Fact]
    public void Limits_of_a_portfolio()
    {
        string[] inCode =
        [
            Limit("Projects", Limits.Projects),
            Limit("Tasks in a project", Limits.TasksPerProject),
            Limit("Outcomes of a task", Limits.OutcomesPerTask),
            Limit("Labs", Limits.Labs),
            Limit("Resources", Limits.Resources),
            $"Units of a resource: 10^{Math.Log10(Limits.ResourceUnits)}",
            Limit("Any duration or date", Limits.Ticks, " ticks"),
            $"Any cost or revenue: 10^{Math.Log10((double)Limits.Money)}",
            Limit("The file", Limits.FileBytes >> 20, " MB"),
            Limit("The form in which the daemon stores it, with all odds written out", Limits.StoredBytes >> 20, " MB"),
        ];

        ManualAssert.Lists(inCode, LimitsIn(new Page("docs/portfolio.md")));
    }

    [Fact]
    public void Limits_of_a_sheet()
    {
        string[] inCode =
        [
            Limit("The file", SheetLimits.FileBytes >> 20, " MB"),
            Limit("A workbook, unpacked", SheetLimits.UnpackedBytes >> 20, " MB"),
            Limit("Sheets", SheetLimits.Sheets),
            Limit("Rows", SheetLimits.Rows),
            Limit("Columns", SheetLimits.Columns),
            Limit("Filled cells", SheetLimits.Cells),
            Limit("Characters in all cells", SheetLimits.Characters),
            Limit("Characters in a name", SheetLimits.NameLength),
            Limit("Rows that are not empty, down to the headings", SheetLimits.HeaderRows),
        ];

        ManualAssert.Lists(inCode, LimitsIn(Import));
    }

    private static string[] FieldsOf(Type record) =>
    [
        .. record.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.CanWrite)
            .Select(property => JsonNamingPolicy.CamelCase.ConvertName(property.Name)),
    ];

    private static IEnumerable<string> NamesOf<T>()
        where T : struct, Enum => Enum.GetNames<T>().Select(JsonNamingPolicy.KebabCaseLower.ConvertName);

    private static string Signature(string action, IEnumerable<string> required, IEnumerable<string> optional) =>
        $"{action} ({string.Join(", ", required.Order())}) [{string.Join(", ", optional.Order())}]";

    /// <summary>Turns <c>GET /{id}/events[?from=]</c> into the method and the whole path.</summary>
    private static IEnumerable<string> Under(string collection, IEnumerable<string> routes) =>
        from route in routes
        let parts = route.Split('[')[0].Split(' ')
        select $"{parts[0]} /api/v1/{collection}{parts.ElementAtOrDefault(1)}";

    private static string Limit(string what, int most, string unit = "") =>
        string.Create(CultureInfo.InvariantCulture, $"{what}: {most:N0}{unit}");

    private static IEnumerable<string> LimitsIn(Page page) =>
        page.Rows("What", "At most").Select(row => $"{row[0]}: {row[1]}");
}
