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
    public override string ToString() => Old is null ? $"{Place} added: {New}" : New is null ? $"{Place} removed" : $"{Place}: {Old} → {New}";
}

/// <summary>Compares two portfolios by ids, down to single figures.</summary>
public static class Differences
{
    private const string None = "none";

    public static ImmutableArray<Difference> Between(Portfolio old, Portfolio revised) =>
    [
        .. Values("", old, revised, ("name", p => Quote(p.Name)), ("tick", p => Durations.Format(p.Tick)), ("timeZone", p => p.TimeZone ?? None),
            ("currency", p => p.Currency is { } label ? Quote(label) : None), ("discountPerTick", p => Invariant($"{p.DiscountPerTick}")), ("requireApproval", p => Flag(p.RequireApproval))),
        .. Lists("", "lab", old.Labs, revised.Labs, lab => lab.Id.Value, lab => $"kind {Kind(lab.Kind)}", (place, a, b) =>
            Values(place, a, b, ("kind", lab => Kind(lab.Kind)), ("confirmWithin", lab => lab.ConfirmWithin is { } length ? Durations.Format(length) : None))),
        .. Lists("", "resource", old.Resources, revised.Resources, resource => resource.Id, Units, (place, a, b) => Values(place, a, b, ("units", Units))),
        .. Lists("", "project", old.Projects, revised.Projects, project => project.Id.Value, project => $"tasks {Ids(project.Tasks.Select(task => task.Id.Value))}", (place, a, b) =>
            Projects(place, (old, a), (revised, b))),
    ];

    private static IEnumerable<Difference> Projects(string place, (Portfolio Portfolio, Project Project) old, (Portfolio Portfolio, Project Project) revised) =>
    [
        .. Values(
            place,
            old.Project,
            revised.Project,
            ("release", project => Invariant($"tick {project.Release}")),
            ("revenue", project => string.Join(", ", project.Revenue.Select(point => $"{Money(point.Value)} at tick {point.Time}"))),
            ("done", project => Ids(project.Done.Select((outcome, task) => project.Tasks[task].Outcomes[outcome].Id))),
            ("running", project => project.Running is { } running ? $"{running.Elapsed} ticks in {Quote(running.Lab)}" : None)),
        .. Lists(place, "task", old.Project.Tasks, revised.Project.Tasks, task => task.Id.Value, task => $"outcomes {Ids(task.Outcomes.Select(outcome => outcome.Id))}", (within, a, b) =>
            Tasks(within, new Seen(old.Portfolio, old.Project, a), new Seen(revised.Portfolio, revised.Project, b))),
    ];

    private static IEnumerable<Difference> Tasks(string place, Seen old, Seen revised) =>
    [
        .. Values(place, old, revised, ("labKind", seen => Kind(seen.Task.LabKind)), ("uses", seen => seen.Uses)),
        .. Lists(place, "outcome", old.Outcomes, revised.Outcomes, seen => seen.Outcome.Id, Describe, (within, a, b) => Values(
            within,
            a,
            b,
            ("duration", seen => Invariant($"{seen.Outcome.Duration}")),
            ("cost", seen => Money(seen.Outcome.Cost)),
            ("success", seen => Flag(seen.Outcome.Success)),
            ("probability", seen => seen.Probability))),
    ];

    private static IEnumerable<Difference> Values<T>(string place, T old, T revised, params (string Name, Func<T, string> Show)[] fields) =>
        fields.Select(field => new Difference(Within(place, field.Name), field.Show(old), field.Show(revised))).Where(difference => difference.Old != difference.New);

    private static IEnumerable<Difference> Lists<T>(
        string place, string noun, ImmutableArray<T> old, ImmutableArray<T> revised, Func<T, string> idOf, Func<T, string> describe, Func<string, T, T, IEnumerable<Difference>> compare)
    {
        (Dictionary<string, T> before, Dictionary<string, T> after) = (old.ToDictionary(idOf), revised.ToDictionary(idOf));
        string PlaceOf(T item) => Within(place, $"{noun} {Quote(idOf(item))}");
        string[] wasOrdered = [.. old.Select(idOf).Where(after.ContainsKey)], isOrdered = [.. revised.Select(idOf).Where(before.ContainsKey)];
        return
        [
            .. old.Where(item => !after.ContainsKey(idOf(item))).Select(item => new Difference(PlaceOf(item), describe(item), null)),
            .. revised.SelectMany(item => before.TryGetValue(idOf(item), out T? was) ? compare(PlaceOf(item), was, item) : [new Difference(PlaceOf(item), null, describe(item))]),
            .. wasOrdered.SequenceEqual(isOrdered) ? [] : (Difference[])[new(Within(place, $"order of {noun}s"), Ids(wasOrdered), Ids(isOrdered))],
        ];
    }

    private static string Describe((Outcome Outcome, string Probability) seen) =>
        $"a {(seen.Outcome.Success ? "success" : "failure")} after {seen.Outcome.Duration} ticks, at a cost of {Money(seen.Outcome.Cost)}, with probability {seen.Probability}";

    private static string Within(string place, string part) => place.Length == 0 ? part : $"{place}, {part}";

    private static string Ids(IEnumerable<string> ids) => string.Join(", ", ids.Select(Quote).DefaultIfEmpty(None));

    private static string Kind(string kind) => kind.Length == 0 ? None : Quote(kind);

    private static string Flag(bool value) => value ? "true" : "false";

    private static string Units(Resource resource) => Invariant($"{resource.Capacity}");

    private static string Money(decimal amount) => Invariant($"{amount:0.############################}");

    /// <summary>A task with the names that its indexes stand for.</summary>
    private sealed record Seen(Portfolio Portfolio, Project Project, ProjectTask Task)
    {
        public string Uses => string.Join(", ", Task.Uses.Select(use => $"{use.Amount} {Quote(Portfolio.Resources[use.Resource].Id)}").DefaultIfEmpty(None));

        public ImmutableArray<(Outcome Outcome, string Probability)> Outcomes => [.. Task.Outcomes.Select((outcome, i) => (outcome, ProbabilityOf(i)))];

        private string ProbabilityOf(int outcome) => Task.Odds is [var only] ? Invariant($"{only[outcome]:0.############}") : string.Join(
            ", ",
            Project.Tasks.TakeWhile(task => task.Id != Task.Id).Last().Outcomes.Zip(Task.Odds)
                .Where(row => !row.Second.IsEmpty).Select(row => Invariant($"{row.Second[outcome]:0.############} after {Quote(row.First.Id)}")));
    }
}
