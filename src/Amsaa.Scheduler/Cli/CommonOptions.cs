using System.CommandLine;
using System.Globalization;
using Amsaa.Planning;

namespace Amsaa.Scheduler.Cli;

/// <summary>Options that several commands share.</summary>
internal static class CommonOptions
{
    public static readonly string PlannerNames = string.Join(", ", Planners.Names);

    /// <summary>Every command inherits it.</summary>
    public static Option<bool> Json { get; } =
        new("--json") { Description = "Print one JSON document and nothing else.", Recursive = true };

    public static Option<string?> Planner() => NewOption.Parsed<string>(
        "--planner",
        "name",
        $"One of {PlannerNames}. [default: {Planners.Default}]",
        name => Planners.Names.Contains(name) ? name : null,
        $"is not a planner. Use one of {PlannerNames}.");

    public static Option<TimeSpan?> Deadline() =>
        NewOption.Duration("--deadline", "The longest that a decision may take, such as 500ms. [default: 1s]");

    public static Option<int?> Threads() =>
        NewOption.Whole("--threads", "The most threads that a decision may use. [default: one a core]", 1, 1024);

    public static Option<ulong?> Seed(string description = "Chooses the random futures. [default: 0]") =>
        NewOption.Parsed("--seed", "n", description, ParseSeed, $"is not a whole number from 0 to {ulong.MaxValue}.");

    public static Option<string?> Output(string description) =>
        new("--output", "-o") { HelpName = "file", Description = description };

    /// <summary>Null for standard output.</summary>
    public static string? OutputPath(this ParseResult parsed, Option<string?> output) =>
        parsed.GetValue(output) is "-" ? null : parsed.GetValue(output);

    private static ulong? ParseSeed(string text) =>
        ulong.TryParse(text, CultureInfo.InvariantCulture, out ulong seed) ? seed : null;
}
