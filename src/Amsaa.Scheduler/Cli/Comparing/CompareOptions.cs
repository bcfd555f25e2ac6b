using System.CommandLine;
using Amsaa.Planning;
using Amsaa.Planning.Comparing;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>The options that say what is compared.</summary>
internal sealed class CompareOptions
{
    private const int DefaultRuns = 20;
    private const string DefaultDeadline = "31ms";

    private readonly Option<string?> _planners = NewOption.Text(
        "--planners",
        "a,b",
        $"Some of {CommonOptions.PlannerNames}. The others are measured against the first. [default: all]");
    private readonly Option<string?> _deadlines = NewOption.Text(
        "--deadlines", "a,b", $"The times allowed for a decision, such as 31ms,500ms. [default: {DefaultDeadline}]");
    private readonly Option<int?> _runs =
        NewOption.Whole("--runs", $"How many futures each planner plays. [default: {DefaultRuns}]", 1, 100_000);
    private readonly Option<ulong?> _seed = CommonOptions.Seed();
    private readonly Option<int?> _threads = CommonOptions.Threads();
    private readonly Option<bool> _closeLabs = NewOption.Flag(
        "--close-labs", "Start nothing more in a run once its planner has no answer, in place of the priority rule.");

    public IEnumerable<Option> All => [_planners, _deadlines, _runs, _seed, _threads, _closeLabs];

    /// <summary>The plan has no portfolios yet.</summary>
    public ComparisonPlan Read(ParseResult parsed, CancellationToken stop)
    {
        IEnumerable<string> planners =
            parsed.GetValue(_planners) is { } list ? Split(list).Select(CheckPlanner).Distinct() : Planners.Names;
        IEnumerable<TimeSpan> deadlines = Split(parsed.GetValue(_deadlines) ?? DefaultDeadline).Select(ParseDeadline);
        var defaults = new PlanSettings();
        PlanSettings settings = defaults with
        {
            Seed = parsed.GetValue(_seed) ?? defaults.Seed,
            Threads = parsed.GetValue(_threads) ?? defaults.Threads,
        };
        var plan = new ComparisonPlan(
            [],
            [.. planners.Select(name => Contender.Planner(name, stop))],
            [.. deadlines.Distinct().Order()],
            parsed.GetValue(_runs) ?? DefaultRuns,
            settings);
        return plan with { CloseLabs = parsed.GetValue(_closeLabs) };
    }

    /// <summary>A list with no items is given back whole, so that it is refused as a bad item.</summary>
    private static string[] Split(string list)
    {
        string[] items = list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return items is [] ? [list] : items;
    }

    private static string CheckPlanner(string name) => Planners.Names.Contains(name)
        ? name
        : throw new BadInputException(
            "--planners", name, $"is not a planner. Use some of {CommonOptions.PlannerNames}.");

    private static TimeSpan ParseDeadline(string text)
    {
        string limit = Durations.Format(NewOption.LongestDuration);
        return NewOption.ParseDuration(text) ?? throw new BadInputException(
            "--deadlines", text, $"is not a length of time up to {limit}. {Durations.Advice}");
    }
}
