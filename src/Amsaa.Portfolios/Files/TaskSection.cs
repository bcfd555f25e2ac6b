using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;

namespace Amsaa.Portfolios.Files;

/// <summary>Reads one project's chain of tasks.</summary>
internal static class TaskSection
{
    private const string OutcomesExample =
        "[{\"id\": …, \"duration\": …, \"cost\": …, \"success\": …, \"probability\": …}]";

    private static readonly string[] TaskFields = ["id", "labKind", "uses", "outcomes"];
    private static readonly string[] OutcomeFields = ["id", "duration", "cost", "success", "probability"];

    public static ImmutableArray<ProjectTask> Read(InputNode[] nodes, CapacitySection capacity)
    {
        ImmutableArray<ProjectTask>.Builder tasks = ImmutableArray.CreateBuilder<ProjectTask>();
        var ids = new HashSet<string>();

        // Empty before the first task, and null when a fault hides what the previous task's outcomes are.
        Outcome[]? previous = [];
        foreach (InputNode node in nodes)
        {
            if (InputObject.Of(node, TaskFields) is not { } fields)
            {
                previous = null;
                continue;
            }

            string id = fields.UniqueId(ids, "task") ?? "";
            InputNode[] items =
                fields.Required("outcomes", OutcomesExample)?.Items("outcome", Limits.OutcomesPerTask) ?? [];
            var outcomeIds = new HashSet<string>();
            (Outcome? Outcome, InputNode? Probability)[] read =
                [.. items.Select(item => ReadOutcome(item, outcomeIds))];
            Outcome[] outcomes = [.. read.Select(item => item.Outcome).OfType<Outcome>()];
            InputNode?[] probabilities = [.. read.Select(item => item.Probability)];
            ImmutableArray<ImmutableArray<double>> odds =
                OddsSection.Read(node with { Field = "probability" }, probabilities, previous);
            string kind = capacity.LabKindOf(node, fields);
            tasks.Add(new ProjectTask(id, kind, capacity.UsesOf(fields), [.. outcomes], odds));
            bool allAreKnown = items.Length > 0 && outcomes.Length == items.Length && outcomeIds.Count == items.Length;
            previous = allAreKnown ? outcomes : null;
        }

        return tasks.ToImmutable();
    }

    private static (Outcome?, InputNode?) ReadOutcome(InputNode node, HashSet<string> ids)
    {
        if (InputObject.Of(node, OutcomeFields) is not { } fields)
        {
            return default;
        }

        string? id = fields.UniqueId(ids, "outcome");
        int duration = fields.Required("duration", "3")?.Whole(1, Limits.Ticks, "ticks") ?? 1;
        decimal cost = fields.Required("cost", "200")?.Money() ?? 0;
        bool? success = fields.Required("success", "true")?.Flag();
        Outcome? outcome = id is null || success is null ? null : new Outcome(id, duration, cost, success.Value);
        return (outcome, fields.Required("probability", "0.5"));
    }
}
