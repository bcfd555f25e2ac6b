using System.Text.Json;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static System.FormattableString;

namespace Amsaa.Planning.Forecasting;

/// <summary>Reads a what-if's changes and checks them against a situation. No input makes it throw.</summary>
public sealed class WhatIfReader(Situation situation)
{
    public const string AddLab = "addLab";
    public const string AddResource = "addResource";
    public const string LabAway = "labAway";
    public const string DropProject = "dropProject";
    public const string AddProject = "addProject";
    public const string Release = "release";

    private static readonly string[] FieldNames = [AddLab, AddResource, LabAway, DropProject, AddProject, Release];

    private readonly Portfolio _portfolio = situation.Portfolio;

    private readonly string[] _labs = [.. situation.Portfolio.Labs
        .TakeWhile(lab => !lab.IsStandIn())
        .Select(lab => lab.Id.Value)];

    private readonly string[] _projects = [.. situation.Portfolio.Projects
        .TakeWhile((_, i) => !situation.Projects[i].IsStandIn)
        .Select(project => project.Id.Value)];

    /// <summary>All that has been read. It is sound only if no reading gave a problem.</summary>
    public WhatIfChanges Changes { get; private set; } = new();

    public ImmutableArray<InputProblem> Read(ReadOnlyMemory<byte> json) =>
        Visit(json, "changes", """{"addLab": ["lab-1"]}""", ReadChanges);

    /// <summary>One project to add, written as in a portfolio file.</summary>
    public ImmutableArray<InputProblem> ReadProject(ReadOnlyMemory<byte> json) =>
        Visit(json, "project", """{"id": …, "revenue": […], "tasks": […]}""", root =>
        {
            var place = new InputPlace(InputPlace.Root, "project", InputObject.PeekId(root.Json));
            ReadProjects([root with { Owner = place }]);
        });

    /// <param name="whole">What to call the whole text in a problem, where the reader would say "portfolio".</param>
    private static ImmutableArray<InputProblem> Visit(
        ReadOnlyMemory<byte> json, string whole, string example, Action<InputNode> read)
    {
        if (json.Length > Limits.FileBytes)
        {
            string cause = $"It is over the limit of {Limits.FileBytes >> 20} MB.";
            return [new InputProblem(whole, cause, "Model fewer projects or outcomes.")];
        }

        if (json.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            return [new InputProblem(whole, "It is empty.", $"Write a JSON object such as {example}.")];
        }

        string root = InputPlace.Root.ToString();
        return [.. PortfolioReader.Visit(json, read)
            .Select(problem => problem.Place == root ? problem with { Place = whole } : problem)];
    }

    /// <summary>An empty list is no change, as a form with nothing ticked would send.</summary>
    private static InputNode[] ItemsOf(InputNode? list, string noun, int most)
    {
        if (list is not { } node)
        {
            return [];
        }

        bool isEmpty = node.Json.ValueKind == JsonValueKind.Array && node.Json.GetArrayLength() == 0;
        return isEmpty ? [] : node.Items(noun, most) ?? [];
    }

    private static IEnumerable<(string Name, InputNode Node)> NamesIn(InputNode? list, string noun, int most) =>
        from item in ItemsOf(list, noun, most)
        let node = list!.Value with { Json = item.Json }
        let name = node.Text()
        where name is not null
        select (name, node);

    private static int? Find(InputNode node, string noun, string name, string[] known)
    {
        int found = IdLookup.IndexOf(known, name);
        if (found >= 0)
        {
            return found;
        }

        string fix = known.Length == 0 ? $"The portfolio has no {noun}s." : Suggestions.For(name, known);
        node.Refuse($"There is no {noun} {UserText.Quote(name)}.", fix);
        return null;
    }

    /// <summary>Reads an object from ids to whole numbers.</summary>
    private static ImmutableArray<(int, int)> NumbersIn(
        InputNode? map, string noun, string[] known, Func<int, InputNode, int?> read)
    {
        var numbers = new SortedList<int, int>();
        string example = $"{{{UserText.Quote(known.FirstOrDefault(noun))}: 2}}";
        foreach ((string name, InputNode value) in map?.Entries(Limits.Projects, example) ?? [])
        {
            if (Find(value, noun, name, known) is not { } found || read(found, value) is not { } number)
            {
                continue;
            }

            if (!numbers.TryAdd(found, number))
            {
                value.Refuse("It is given twice.", "Remove one of them.");
            }
        }

        return [.. numbers.Select(pair => (pair.Key, pair.Value))];
    }

    private void ReadChanges(InputNode root)
    {
        if (InputObject.Of(root, FieldNames) is not { } fields)
        {
            return;
        }

        TickCalendar calendar = ProjectContext().Calendar;
        int? ReadRelease(int project, InputNode node) => HasNotStarted(project, node) ? calendar.Release(node) : null;

        string[] resources = [.. _portfolio.Resources.Select(resource => resource.Id)];
        Changes = new WhatIfChanges
        {
            AddedLabs = [.. NamesIn(fields.Optional(AddLab), "lab", Limits.Labs).Select(KindOf).OfType<string>()],
            AddedResources = NumbersIn(fields.Optional(AddResource), "resource", resources, ReadAmount),
            Absences = NumbersIn(fields.Optional(LabAway), "lab", _labs, ReadAbsence),
            DroppedProjects = [.. NamesIn(fields.Optional(DropProject), "project", Limits.Projects)
                .Select(OpenProject)
                .OfType<int>()
                .Distinct()],
            Releases = NumbersIn(fields.Optional(Release), "project", _projects, ReadRelease),
        };
        ReadProjects(ItemsOf(fields.Optional(AddProject), "project", Limits.Projects));
    }

    private void ReadProjects(InputNode[] nodes)
    {
        (TickCalendar calendar, CapacitySection capacity) = ProjectContext();
        HashSet<string> ids = [.. _projects, .. Changes.AddedProjects.Select(project => project.Id.Value)];
        foreach (InputNode node in nodes)
        {
            if (PortfolioSection.ReadProject(node, ids, calendar, capacity) is not { } project)
            {
                continue;
            }

            if (project.Running is not null)
            {
                node.Refuse("An added project cannot already be running.", "Remove \"running\".");
            }

            Changes = Changes with { AddedProjects = Changes.AddedProjects.Add(project) };
        }
    }

    /// <summary>What the portfolio's reader checks a project against, with the added resources.</summary>
    private (TickCalendar Calendar, CapacitySection Capacity) ProjectContext()
    {
        Portfolio enlarged = new WhatIfChanges { AddedResources = Changes.AddedResources }.ApplyTo(situation).Portfolio;
        ImmutableArray<Lab> realLabs = [.. enlarged.Labs.Take(_labs.Length)];

        // The reader's sections can only be made from JSON, so the portfolio is written out without its projects.
        byte[] written = PortfolioWriter.Write(enlarged with { Projects = [], Labs = realLabs });
        using var document = JsonDocument.Parse(written);
        var root = new InputNode(document.RootElement, InputPlace.Root, null, new ProblemList(written));
        InputObject fields = InputObject.Of(root, PortfolioSection.PortfolioFields)!;
        return (new TickCalendar(fields), new CapacitySection(fields));
    }

    /// <summary>A new lab is named by a lab that it is like, or by its kind.</summary>
    private string? KindOf((string Name, InputNode Node) like)
    {
        IEnumerable<string> kinds = _portfolio.Labs.Take(_labs.Length).Select(lab => lab.Kind);
        string[] known = [.. _labs.Union(kinds.Where(kind => kind.Length > 0))];
        if (Find(like.Node, "lab or kind of lab", like.Name, known) is not { } found)
        {
            return null;
        }

        return found < _labs.Length ? _portfolio.Labs[found].Kind : known[found];
    }

    private int? ReadAmount(int resource, InputNode node) =>
        node.Whole(1, Limits.ResourceUnits - _portfolio.Resources[resource].Capacity, "units");

    private int? ReadAbsence(int lab, InputNode node)
    {
        int? ticks = node.Whole(1, Limits.Ticks, "ticks");
        if (situation.ProjectIn(lab) is not { } project)
        {
            return ticks;
        }

        ProjectProgress progress = situation.Projects[project];
        ProjectTask task = _portfolio.Projects[project].Tasks[progress.Task];
        long longest = task.LongestAfter(progress.PreviousOutcome) - progress.Elapsed;
        if (ticks < longest)
        {
            string cause = progress.IsStandIn
                ? "The lab is already taken for longer than that."
                : $"Task {UserText.Quote(task.Id)} of {UserText.Quote(_projects[project])} is running there, "
                    + "and may outlast the absence.";
            node.Refuse(cause, Invariant($"Write at least {longest} ticks."));
        }

        return ticks;
    }

    private int? OpenProject((string Name, InputNode Node) named)
    {
        int? project = Find(named.Node, "project", named.Name, _projects);
        if (project is { } found && situation.Projects[found].Stage == ProjectStage.Ended)
        {
            named.Node.Refuse($"Project {UserText.Quote(named.Name)} has already ended.", "Leave it out.");
        }

        return project;
    }

    private bool HasNotStarted(int project, InputNode node)
    {
        bool isWaiting = situation.Projects[project] is { Stage: ProjectStage.Ready, Task: 0 };
        if (!isWaiting)
        {
            node.Refuse("The project has already started, so its release cannot move.", "Leave it out.");
        }

        return isWaiting;
    }
}
