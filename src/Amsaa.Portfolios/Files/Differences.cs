using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static System.FormattableString;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Portfolios.Files;

/// <summary>One way in which a revision differs. The texts are safe to print.</summary>
/// <param name="Old">Null for what is added.</param>
/// <param name="New">Null for what is removed.</param>
public sealed record Difference(string Place, string? Old, string? New)
{
    public override string ToString() => (Old, New) switch
    {
        (null, _) => $"{Place} added: {New}",
        (_, null) => $"{Place} removed",
        _ => $"{Place}: {Old} → {New}",
    };
}

/// <summary>
/// Compares two portfolios by ids, down to single figures. Each is first written as a tree of texts, and then the trees
/// are compared.
/// </summary>
public static class Differences
{
    private const string None = "none";

    public static ImmutableArray<Difference> Between(Portfolio old, Portfolio revised) =>
        [.. Compare("", ItemOf(old), ItemOf(revised))];

    private static IEnumerable<Difference> Compare(string place, ComparedItem old, ComparedItem revised)
    {
        IEnumerable<Difference> inFields = old.Fields.Zip(revised.Fields)
            .Where(pair => pair.First.Text != pair.Second.Text)
            .Select(pair => new Difference(Within(place, pair.First.Name), pair.First.Text, pair.Second.Text));
        IEnumerable<Difference> inLists = old.Lists.Zip(revised.Lists)
            .SelectMany(pair => Compare(place, pair.First.Noun, [.. pair.First.Items], [.. pair.Second.Items]));
        return inFields.Concat(inLists);
    }

    private static List<Difference> Compare(string place, string noun, ComparedItem[] old, ComparedItem[] revised)
    {
        Dictionary<string, ComparedItem> oldById = old.ToDictionary(item => item.Id);
        HashSet<string> revisedIds = [.. revised.Select(item => item.Id)];
        string PlaceOf(ComparedItem item) => Within(place, $"{noun} {Quote(item.Id)}");

        List<Difference> differences = [];
        foreach (ComparedItem removed in old.Where(item => !revisedIds.Contains(item.Id)))
        {
            differences.Add(new Difference(PlaceOf(removed), removed.Summary, null));
        }

        foreach (ComparedItem item in revised)
        {
            differences.AddRange(oldById.TryGetValue(item.Id, out ComparedItem? before)
                ? Compare(PlaceOf(item), before, item)
                : [new Difference(PlaceOf(item), null, item.Summary)]);
        }

        string[] oldOrder = [.. old.Select(item => item.Id).Where(revisedIds.Contains)];
        string[] newOrder = [.. revised.Select(item => item.Id).Where(oldById.ContainsKey)];
        if (!oldOrder.SequenceEqual(newOrder))
        {
            differences.Add(new Difference(Within(place, $"order of {noun}s"), Ids(oldOrder), Ids(newOrder)));
        }

        return differences;
    }

    private static ComparedItem ItemOf(Portfolio portfolio) => new(Id: "", Summary: "")
    {
        Fields =
        [
            ("name", Quote(portfolio.Name)),
            ("tick", Durations.Format(portfolio.Tick)),
            ("timeZone", portfolio.TimeZone ?? None),
            ("currency", portfolio.Currency is { } label ? Quote(label) : None),
            ("discountPerTick", Invariant($"{portfolio.DiscountPerTick}")),
            ("requireApproval", TrueOrFalse(portfolio.RequireApproval)),
        ],
        Lists =
        [
            ("lab", portfolio.Labs.Select(ItemOf)),
            ("resource", portfolio.Resources.Select(ItemOf)),
            ("project", portfolio.Projects.Select(project => ItemOf(project, portfolio))),
        ],
    };

    private static ComparedItem ItemOf(Lab lab) => new(lab.Id.Value, $"kind {Kind(lab.Kind)}")
    {
        Fields =
        [
            ("kind", Kind(lab.Kind)),
            ("confirmWithin", lab.ConfirmWithin is { } length ? Durations.Format(length) : None),
        ],
    };

    private static ComparedItem ItemOf(Resource resource)
    {
        string units = Invariant($"{resource.Capacity}");
        return new ComparedItem(resource.Id, units) { Fields = [("units", units)] };
    }

    private static ComparedItem ItemOf(Project project, Portfolio portfolio)
    {
        IEnumerable<string> revenue = project.Revenue.Select(point => $"{Money(point.Value)} at tick {point.Time}");
        IEnumerable<string> done = project.Done.Select((outcome, task) => project.Tasks[task].Outcomes[outcome].Id);
        return new ComparedItem(project.Id.Value, $"tasks {Ids(project.Tasks.Select(task => task.Id.Value))}")
        {
            Fields =
            [
                ("release", Invariant($"tick {project.Release}")),
                ("revenue", string.Join(", ", revenue)),
                ("done", Ids(done)),
                ("running", project.Running is { } running ? $"{running.Elapsed} ticks in {Quote(running.Lab)}" : None),
            ],
            Lists = [("task", project.Tasks.Select((task, index) => ItemOf(task, PreviousOf(index), portfolio)))],
        };

        ImmutableArray<Outcome> PreviousOf(int task) => task == 0 ? [] : project.Tasks[task - 1].Outcomes;
    }

    private static ComparedItem ItemOf(ProjectTask task, ImmutableArray<Outcome> previous, Portfolio portfolio)
    {
        IEnumerable<string> uses =
            task.Uses.Select(use => $"{use.Amount} {Quote(portfolio.Resources[use.Resource].Id)}");
        IEnumerable<ComparedItem> outcomes =
            task.Outcomes.Select((outcome, index) => ItemOf(outcome, Probability(task, index, previous)));
        return new ComparedItem(task.Id.Value, $"outcomes {Ids(task.Outcomes.Select(outcome => outcome.Id))}")
        {
            Fields = [("labKind", Kind(task.LabKind)), ("uses", string.Join(", ", uses.DefaultIfEmpty(None)))],
            Lists = [("outcome", outcomes)],
        };
    }

    private static ComparedItem ItemOf(Outcome outcome, string probability)
    {
        string result = outcome.Success ? "success" : "failure";
        string cost = Money(outcome.Cost);
        string summary =
            $"a {result} after {outcome.Duration} ticks, at a cost of {cost}, with probability {probability}";
        return new ComparedItem(outcome.Id, summary)
        {
            Fields =
            [
                ("duration", Invariant($"{outcome.Duration}")),
                ("cost", cost),
                ("success", TrueOrFalse(outcome.Success)),
                ("probability", probability),
            ],
        };
    }

    private static string Probability(ProjectTask task, int outcome, ImmutableArray<Outcome> previous)
    {
        string In(ImmutableArray<double> row) => Invariant($"{row[outcome]:0.############}");
        if (task.Odds is [var only])
        {
            return In(only);
        }

        return string.Join(", ", task.Odds.Zip(previous)
            .Where(pair => !pair.First.IsEmpty)
            .Select(pair => $"{In(pair.First)} after {Quote(pair.Second.Id)}"));
    }

    private static string Within(string place, string part) => place.Length == 0 ? part : $"{place}, {part}";

    private static string Ids(IEnumerable<string> ids) => string.Join(", ", ids.Select(Quote).DefaultIfEmpty(None));

    private static string Kind(string kind) => kind.Length == 0 ? None : Quote(kind);

    private static string TrueOrFalse(bool value) => value ? "true" : "false";

    private static string Money(decimal amount) => Invariant($"{amount:0.############################}");

    /// <summary>A portfolio or a part of one, as text. Parts of one kind have the same fields and lists.</summary>
    /// <param name="Summary">Stands for the whole part when it is added or removed.</param>
    private sealed record ComparedItem(string Id, string Summary)
    {
        public (string Name, string Text)[] Fields { get; init; } = [];

        public (string Noun, IEnumerable<ComparedItem> Items)[] Lists { get; init; } = [];
    }
}
