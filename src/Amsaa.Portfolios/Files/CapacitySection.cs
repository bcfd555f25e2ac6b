using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static System.FormattableString;

namespace Amsaa.Portfolios.Files;

/// <summary>A portfolio's labs and resources, and whether a task fits them. Faults in them are not blamed on the tasks too.</summary>
public sealed class CapacitySection
{
    private const string AmountsExample = "{\"staff\": 2}";
    private static readonly string[] LabFields = ["id", "kind", "confirmWithin"];

    // Each is null when a fault leaves it unknown.
    private readonly string[]? _kinds;
    private readonly string[]? _resourceIds;

    // By the tasks that are running at the start.
    private readonly HashSet<string> _occupied = [];
    private readonly Dictionary<int, long> _used = [];

    public CapacitySection(InputObject portfolio)
    {
        var ids = new HashSet<string>();
        Lab?[]? labs = portfolio.Required("labs", "[{\"id\": \"lab-1\"}]")?.Items("lab", Limits.Labs)?.Select(lab => ReadLab(lab, ids)).ToArray();
        Labs = [.. labs?.OfType<Lab>() ?? []];
        _kinds = Labs.Length == labs?.Length ? [.. Labs.Select(lab => lab.Kind).Distinct()] : null;

        var entries = portfolio.Optional("resources") is { } resources ? resources.Entries(Limits.Resources, AmountsExample) : [];

        // Sorted, because the order of an object's keys means nothing.
        Resources = [.. (entries ?? [])
            .Select(entry => new Resource(entry.Key, entry.Value.Whole(0, Limits.ResourceUnits, "units") ?? Limits.ResourceUnits))
            .OrderBy(resource => resource.Id, StringComparer.Ordinal)];
        _resourceIds = entries is null || portfolio.IsMisspelt("resources") ? null : [.. Resources.Select(resource => resource.Id)];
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
        (field ?? task with { Field = "labKind" }).Refuse(
            kind.Length == 0 ? "The task fits no lab: it names no kind, and every lab has one." : $"The task fits no lab: none is of the kind {UserText.Quote(kind)}.",
            named.Length == 0 ? "Give a lab this \"kind\", or remove \"labKind\"." : Suggestions.For(kind, named));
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
            int amount = value.Whole(0, Limits.ResourceUnits, "units") ?? 0;
            if (_resourceIds is null || value.Problems.IsFull)
            {
                continue;
            }

            int resource = IdLookup.IndexOf(_resourceIds, key);
            if (resource < 0)
            {
                value.Refuse($"Unknown resource {UserText.Quote(key)}.", _resourceIds.Length == 0 ? "Add it to the portfolio's \"resources\"." : Suggestions.For(key, _resourceIds));
            }
            else if (!amounts.TryAdd(resource, amount))
            {
                value.Refuse("It is given twice.", "Remove one of them.");
            }
            else if (amount > Resources[resource].Capacity)
            {
                value.Refuse(Invariant($"The task can never start: it needs {amount}, and the portfolio has {Resources[resource].Capacity}."), "Lower this amount, or raise the one in \"resources\".");
            }
        }

        return [.. amounts.Where(use => use.Value > 0).Select(use => new ResourceUse(use.Key, use.Value))];
    }

    /// <summary>Gives the named lab, and the resources, to a task that is running at the start. Null if it cannot have the lab.</summary>
    public string? Occupy(InputNode field, ProjectTask task)
    {
        if (field.Name() is not { } id || _kinds is null)
        {
            return null;
        }

        if (Labs.FirstOrDefault(lab => lab.Id == id) is not { } found || found.Kind != task.LabKind)
        {
            string[] suitable = [.. Labs.Where(lab => lab.Kind == task.LabKind).Select(lab => lab.Id.Value)];
            field.Refuse($"There is no lab {UserText.Quote(id)} of the kind that the task needs.", suitable.Length == 0 ? "Add one." : Suggestions.For(id, suitable));
            return null;
        }

        if (!_occupied.Add(id))
        {
            field.Refuse($"Another task is already running in {UserText.Quote(id)}.", "A lab runs one task at a time. Name another, or add one.");
        }

        foreach (ResourceUse use in task.Uses)
        {
            (Resource resource, long before) = (Resources[use.Resource], _used.GetValueOrDefault(use.Resource));
            _used[use.Resource] = before + use.Amount;
            if (before > 0 && before + use.Amount > resource.Capacity)
            {
                field.Refuse(
                    Invariant($"With this one, the running tasks use {before + use.Amount} of {UserText.Quote(resource.Id)}, and the portfolio has {resource.Capacity}."),
                    "Raise the amount in \"resources\".");
            }
        }

        return id;
    }

    private static Lab? ReadLab(InputNode node, HashSet<string> ids)
    {
        if (InputObject.Of(node, LabFields) is not { } fields)
        {
            return null;
        }

        string id = fields.UniqueId(ids, "lab") ?? "";
        string? kind = fields.Optional("kind") is { } field ? field.Text() : "";
        TimeSpan? confirmWithin = fields.Optional("confirmWithin") is { } length ? TickCalendar.ReadLength(length) : null;
        return kind is null || fields.IsMisspelt("kind") ? null : new Lab(id, kind, confirmWithin);
    }
}
