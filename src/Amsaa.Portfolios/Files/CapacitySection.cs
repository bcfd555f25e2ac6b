using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static System.FormattableString;

namespace Amsaa.Portfolios.Files;

/// <summary>
/// Reads a portfolio's labs and resources, and checks that tasks fit them. A fault in a lab or a resource is not
/// reported again for each task that needs it.
/// </summary>
public sealed class CapacitySection
{
    private const string AmountsExample = "{\"staff\": 2}";
    private static readonly string[] LabFields = ["id", "kind", "confirmWithin"];

    // Each is null when a fault leaves it unknown.
    private readonly string[]? _kinds;
    private readonly string[]? _resourceIds;

    // What the tasks that are running at the start hold.
    private readonly HashSet<string> _occupied = [];
    private readonly Dictionary<int, long> _used = [];

    public CapacitySection(InputObject portfolio)
    {
        var ids = new HashSet<string>();
        InputNode[]? labs = portfolio.Required("labs", "[{\"id\": \"lab-1\"}]")?.Items("lab", Limits.Labs);
        Labs = [.. (labs ?? []).Select(lab => ReadLab(lab, ids)).OfType<Lab>()];
        _kinds = Labs.Length == labs?.Length ? [.. Labs.Select(lab => lab.Kind).Distinct()] : null;

        List<(string Key, InputNode Value)>? entries =
            portfolio.Optional("resources") is { } resources ? resources.Entries(Limits.Resources, AmountsExample) : [];

        // Sorted, because the order of an object's keys means nothing.
        Resources = [.. (entries ?? [])
            .Select(entry => new Resource(entry.Key, ReadUnits(entry.Value) ?? Limits.ResourceUnits))
            .OrderBy(resource => resource.Id, StringComparer.Ordinal)];
        bool areKnown = entries is not null && !portfolio.IsMisspelt("resources");
        _resourceIds = areKnown ? [.. Resources.Select(resource => resource.Id)] : null;
    }

    public ImmutableArray<Lab> Labs { get; }

    public ImmutableArray<Resource> Resources { get; }

    public string LabKindOf(InputNode task, InputObject fields)
    {
        InputNode? field = fields.Optional("labKind");
        string? kind = field is null ? "" : field.Value.Text();
        if (kind is null || _kinds is null || _kinds.Contains(kind) || fields.IsMisspelt("labKind"))
        {
            return kind ?? "";
        }

        string[] named = [.. _kinds.Where(known => known.Length > 0)];
        string cause = kind.Length == 0
            ? "The task fits no lab: it names no kind, and every lab has one."
            : $"The task fits no lab: none is of the kind {UserText.Quote(kind)}.";
        string fix = named is [] ? "Give a lab this \"kind\", or remove \"labKind\"." : Suggestions.For(kind, named);
        (field ?? task with { Field = "labKind" }).Refuse(cause, fix);
        return kind;
    }

    public ImmutableArray<ResourceUse> UsesOf(InputObject task)
    {
        if (task.Optional("uses")?.Entries(Limits.Resources, AmountsExample) is not { } entries)
        {
            return [];
        }

        var amounts = new SortedList<int, int>();
        foreach ((string key, InputNode value) in entries)
        {
            int amount = ReadUnits(value) ?? 0;
            if (_resourceIds is null || value.Problems.IsFull)
            {
                continue;
            }

            int resource = IdLookup.IndexOf(_resourceIds, key);
            if (resource < 0)
            {
                string fix = _resourceIds is []
                    ? "Add it to the portfolio's \"resources\"."
                    : Suggestions.For(key, _resourceIds);
                value.Refuse($"Unknown resource {UserText.Quote(key)}.", fix);
            }
            else if (!amounts.TryAdd(resource, amount))
            {
                value.Refuse("It is given twice.", "Remove one of them.");
            }
            else if (amount > Resources[resource].Capacity)
            {
                int capacity = Resources[resource].Capacity;
                value.Refuse(
                    Invariant($"The task can never start: it needs {amount}, and the portfolio has {capacity}."),
                    "Lower this amount, or raise the one in \"resources\".");
            }
        }

        return [.. amounts.Where(use => use.Value > 0).Select(use => new ResourceUse(use.Key, use.Value))];
    }

    /// <summary>Gives the named lab, and its resources, to a task that is running at the start.</summary>
    /// <returns>The lab's id, or null if the task cannot run there.</returns>
    public string? Occupy(InputNode field, ProjectTask task)
    {
        if (field.Name() is not { } id || _kinds is null)
        {
            return null;
        }

        if (Labs.FirstOrDefault(lab => lab.Id == id) is not { } found || found.Kind != task.LabKind)
        {
            string[] suitable = [.. Labs.Where(lab => lab.Kind == task.LabKind).Select(lab => lab.Id.Value)];
            field.Refuse(
                $"There is no lab {UserText.Quote(id)} of the kind that the task needs.",
                suitable is [] ? "Add one." : Suggestions.For(id, suitable));
            return null;
        }

        if (!_occupied.Add(id))
        {
            field.Refuse(
                $"Another task is already running in {UserText.Quote(id)}.",
                "A lab runs one task at a time. Name another, or add one.");
        }

        foreach (ResourceUse use in task.Uses)
        {
            Resource resource = Resources[use.Resource];
            long before = _used.GetValueOrDefault(use.Resource);
            long total = before + use.Amount;
            _used[use.Resource] = total;

            // A task that is too large by itself has been reported already.
            if (before > 0 && total > resource.Capacity)
            {
                field.Refuse(
                    Invariant($"With this one, the running tasks use {total} of {UserText.Quote(resource.Id)}, ")
                    + Invariant($"and the portfolio has {resource.Capacity}."),
                    "Raise the amount in \"resources\".");
            }
        }

        return id;
    }

    private static int? ReadUnits(InputNode node) => node.Whole(0, Limits.ResourceUnits, "units");

    private static Lab? ReadLab(InputNode node, HashSet<string> ids)
    {
        if (InputObject.Of(node, LabFields) is not { } fields)
        {
            return null;
        }

        string id = fields.UniqueId(ids, "lab") ?? "";
        string? kind = fields.Optional("kind") is { } field ? field.Text() : "";
        TimeSpan? confirmWithin =
            fields.Optional("confirmWithin") is { } length ? TickCalendar.ReadLength(length) : null;
        return kind is null || fields.IsMisspelt("kind") ? null : new Lab(id, kind, confirmWithin);
    }
}
