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

    private readonly Option<string> _planners = new("--planners")
    {
        Description = $"Some of {string.Join(", ", Planners.Names)}. The others are measured against the first. [default: all]",
        HelpName = "a,b",
    };

    private readonly Option<string> _deadlines = new("--deadlines")
    {
        Description = $"The times allowed for a decision, such as 31ms,500ms. [default: {DefaultDeadline}]",
        HelpName = "a,b",
    };

    private readonly Option<int?> _runs = CommonOptions.Whole("--runs", $"How many futures each planner plays. [default: {DefaultRuns}]", 1, 100_000);
    private readonly Option<ulong?> _seed = CommonOptions.Seed("Chooses the random futures. [default: 0]");
    private readonly Option<int?> _threads = CommonOptions.Whole("--threads", "The most threads that a decision may use. [default: one a core]", 1, 1024);
    private readonly Option<bool> _closeLabs = new("--close-labs") { Description = "Start nothing more in a run once its planner has no answer, in place of the priority rule." };

    public IEnumerable<Option> All => [_planners, _deadlines, _runs, _seed, _threads, _closeLabs];

    /// <summary>The plan has no portfolios yet.</summary>
    public ComparisonPlan Read(ParseResult parsed, CancellationToken cancellation)
    {
        var usual = new PlanSettings();
        IEnumerable<string> planners = parsed.GetValue(_planners) is { } listed ? Items(listed).Select(PlannerNamed).Distinct() : Planners.Names;
        return new ComparisonPlan(
            [],
            [.. planners.Select(name => Contender.Planner(name, cancellation))],
            [.. Items(parsed.GetValue(_deadlines) ?? DefaultDeadline).Select(DeadlineOf).Distinct().Order()],
            parsed.GetValue(_runs) ?? DefaultRuns,
            usual with { Seed = parsed.GetValue(_seed) ?? usual.Seed, Threads = parsed.GetValue(_threads) ?? usual.Threads })
        {
            CloseLabs = parsed.GetValue(_closeLabs),
        };
    }

    private static string[] Items(string list) => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is [_, ..] items ? items : [list];

    private static string PlannerNamed(string name) => Planners.Names.Contains(name)
        ? name
        : throw new CommandException(ExitCode.BadInput, $"--planners {UserText.Quote(name)} is not a planner. Use some of {string.Join(", ", Planners.Names)}.");

    private static TimeSpan DeadlineOf(string text) => Durations.TryParse(text, out TimeSpan deadline) && deadline <= CommonOptions.LongestDuration
        ? deadline
        : throw new CommandException(
            ExitCode.BadInput, $"--deadlines {UserText.Quote(text)} is not a length of time up to {Durations.Format(CommonOptions.LongestDuration)}. {Durations.Advice}");
}
