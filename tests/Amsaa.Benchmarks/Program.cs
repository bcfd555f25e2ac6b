using System.CommandLine;
using System.Diagnostics;
using Amsaa.Benchmarks.Harness;
using Amsaa.Benchmarks.Sections;
using Amsaa.Planning;

var sections = new Dictionary<string, Action<Bench>>
{
    ["proofs"] = Proofs.Run,
    ["regret"] = Regret.Run,
    ["large"] = Large.Run,
    ["speed"] = Speed.Run,
    ["scale"] = Scale.Run,
    ["figure2"] = FigureTwo.Run,
    ["paper"] = PaperFacts.Run,
    ["program"] = ProgramAgainstAmsaa.Run,
    ["audit"] = Auditing.Run,
    ["load"] = Load.Run,
    ["memory"] = Load.RunForMemory,
    ["dashboard"] = DashboardViews.Run,
};

var names = new Argument<string[]>("sections") { Description = "All of them if none is given." };
names.AcceptOnlyFromAmong([.. sections.Keys]);
var reference = new Option<string>("--reference")
{
    Description = "The folder that holds portfolios/ and referee/.",
    DefaultValueFactory = _ => "../shared",
};
var effort = new Option<double>("--effort")
{
    Description = "Multiplies every number of runs.",
    DefaultValueFactory = _ => 1,
};
var wholeGrid = new Option<bool>("--whole-grid")
{
    Description = "figure2 at all six of the paper's deadlines, on all twelve portfolios. It takes days.",
};
const string Purpose =
    "Measures the planners, the audit, the daemon and the dashboard, and prints the tables of docs/benchmarks.md.";
var command = new RootCommand(Purpose) { names, reference, effort, wholeGrid };
command.SetAction(parsed =>
{
    string folder = parsed.GetRequiredValue(reference);
    var bench = new Bench(new Reference(folder), parsed.GetValue(effort), parsed.GetValue(wholeGrid));
    string[] chosen = parsed.GetValue(names) is { Length: > 0 } given ? given : [.. sections.Keys];
    bool needsReferee = chosen.Any(name => name is not ("audit" or "load" or "memory" or "dashboard"));
    if (needsReferee && !bench.Reference.Exists)
    {
        Console.Error.WriteLine($"There is no referee in {folder}. Give its folder with --reference.");
        return 2;
    }

    foreach (string planner in Planners.Names)
    {
        Planners.WarmUp(planner);
    }

    foreach (string name in chosen)
    {
        var clock = Stopwatch.StartNew();
        Console.WriteLine($"## {name}");
        sections[name](bench);
        Console.WriteLine($"\n({name} took {clock.Elapsed.TotalMinutes:F1} min)\n");
    }

    return 0;
});
return command.Parse(args).Invoke();
