using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static System.FormattableString;

namespace Amsaa.Portfolios.Files;

/// <summary>
/// Reads the top of the file and its projects. A faulty value is reported and replaced by a placeholder, so that
/// reading goes on. The result is valid only if nothing was reported.
/// </summary>
public static class PortfolioSection
{
    private const string ProjectsExample = "[{\"id\": …, \"revenue\": […], \"tasks\": […]}]";
    private const string RevenueExample = "[{\"time\": 0, \"value\": 9000}]";
    private const string TasksExample = "[{\"id\": …, \"outcomes\": […]}]";

    public static readonly string[] PortfolioFields =
    [
        "name", "tick", "start", "timeZone", "currency", "discountPerTick", "requireApproval", "labs", "resources",
        "projects", "$schema",
    ];

    private static readonly string[] ProjectFields = ["id", "release", "revenue", "tasks", "done", "running"];
    private static readonly string[] PointFields = ["time", "value"];

    public static Portfolio? Read(InputNode root)
    {
        if (InputObject.Of(root, PortfolioFields) is not { } fields)
        {
            return null;
        }

        string name = fields.Required("name", "\"discovery\"")?.Name() ?? "";
        double discount = fields.Optional("discountPerTick")?.Share() ?? 0;
        var calendar = new TickCalendar(fields);
        var capacity = new CapacitySection(fields);
        var ids = new HashSet<string>();
        InputNode[] projects = fields.Required("projects", ProjectsExample)?.Items("project", Limits.Projects) ?? [];
        return new Portfolio(
            name,
            calendar.Tick,
            calendar.Start?.ToUniversalTime(),
            discount,
            capacity.Labs,
            capacity.Resources,
            [.. projects.Select(project => ReadProject(project, ids, calendar, capacity)).OfType<Project>()])
        {
            TimeZone = calendar.Zone,
            Currency = fields.Optional("currency") is { } currency ? ReadCurrency(currency) : null,
            RequireApproval = fields.Optional("requireApproval")?.Flag() ?? false,
        };
    }

    public static Project? ReadProject(
        InputNode node, HashSet<string> ids, TickCalendar calendar, CapacitySection capacity)
    {
        if (InputObject.Of(node, ProjectFields) is not { } fields)
        {
            return null;
        }

        string id = fields.UniqueId(ids, "project") ?? "";
        int? release = fields.Optional("release") is { } time ? calendar.Release(time) : null;
        InputNode[]? points = fields.Required("revenue", RevenueExample)?.Items("revenue point", Limits.Ticks + 1);
        ImmutableArray<RevenuePoint> revenue = ReadRevenue(points ?? [], calendar);

        int earlierProblems = node.Problems.Count;
        InputNode[]? tasks = fields.Required("tasks", TasksExample)?.Items("task", Limits.TasksPerProject);
        var project = new Project(id, release ?? 0, revenue, TaskSection.Read(tasks ?? [], capacity));
        bool tasksAreValid = node.Problems.Count == earlierProblems && !project.Tasks.IsEmpty;
        return tasksAreValid ? InitialProgressSection.Read(project, fields, calendar, capacity) : project;
    }

    private static string? ReadCurrency(InputNode node)
    {
        string? label = node.Name()?.Trim();
        if (label is not null && (label.Length > Limits.CurrencyLength || UserText.Printable(label) != label))
        {
            node.Refuse(
                $"{node.Shown} is not a label of up to {Limits.CurrencyLength} printable characters.",
                "Write what amounts are counted in, such as \"EUR\" or \"$M\".");
        }

        return label;
    }

    private static ImmutableArray<RevenuePoint> ReadRevenue(InputNode[] nodes, TickCalendar calendar)
    {
        ImmutableArray<RevenuePoint>.Builder points = ImmutableArray.CreateBuilder<RevenuePoint>();
        foreach (InputNode node in nodes)
        {
            InputObject? fields = InputObject.Of(node, PointFields);
            InputNode? timeField = fields?.Required("time", "10");
            InputNode? valueField = fields?.Required("value", "9000");
            int? time = timeField is null ? null : calendar.RevenueTime(timeField.Value);
            decimal? value = valueField?.Money();
            if (time is null || value is null)
            {
                continue;
            }

            if (points is [.., var last] && time <= last.Time)
            {
                timeField?.Refuse(
                    $"Tick {time} is not after the previous point's tick {last.Time}.",
                    "List the points in order of time, at most one a tick.");
            }
            else if (points is [.., var earlier] && value > earlier.Value)
            {
                valueField?.Refuse(
                    Invariant($"Revenue rises from {earlier.Value} to {value}, ")
                    + "but finishing later can never earn more.",
                    Invariant($"Write at most {earlier.Value}."));
            }

            points.Add(new RevenuePoint(time.Value, value.Value));
        }

        return points.ToImmutable();
    }
}
