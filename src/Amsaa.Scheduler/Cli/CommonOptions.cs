using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Amsaa.Planning;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli;

/// <summary>Options that several commands share, and the kinds of value that options take.</summary>
internal static class CommonOptions
{
    // Timers take no longer wait than about 49 days.
    public static readonly TimeSpan LongestDuration = TimeSpan.FromDays(7);

    /// <summary>Every command inherits it.</summary>
    public static Option<bool> Json { get; } = new("--json") { Description = "Print one JSON document and nothing else.", Recursive = true };

    /// <summary>Null when it is not given, as are the others, so that a setting from elsewhere can stand in.</summary>
    public static Option<string?> Planner() => new("--planner")
    {
        Description = $"One of {string.Join(", ", Planners.Names)}. [default: {Planners.Default}]",
        HelpName = "name",
        CustomParser = result => Planners.Names.Contains(result.Tokens[0].Value)
            ? result.Tokens[0].Value
            : Refuse<string?>(result, "--planner", $"is not a planner. Use one of {string.Join(", ", Planners.Names)}."),
    };

    public static Option<TimeSpan?> Deadline() => Duration("--deadline", "The longest that a decision may take, such as 500ms. [default: 1s]");

    public static Option<TimeSpan?> Duration(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "time",
        CustomParser = result => !Durations.TryParse(result.Tokens[0].Value, out TimeSpan duration)
            ? Refuse<TimeSpan?>(result, name, $"is not a length of time. {Durations.Advice}")
            : duration > LongestDuration ? Refuse<TimeSpan?>(result, name, $"is over the limit of {Durations.Format(LongestDuration)}.") : duration,
    };

    public static Option<int?> Whole(string name, string description, int least, int most) => new(name)
    {
        Description = description,
        HelpName = "n",
        CustomParser = result => int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out int number) && number >= least && number <= most
            ? number
            : Refuse<int?>(result, name, $"is not a whole number from {least} to {most}."),
    };

    public static Option<ulong?> Seed(string description) => new("--seed")
    {
        Description = description,
        HelpName = "n",
        CustomParser = result => ulong.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out ulong seed)
            ? seed
            : Refuse<ulong?>(result, "--seed", $"is not a whole number from 0 to {ulong.MaxValue}."),
    };

    public static T? Refuse<T>(ArgumentResult result, string name, string fault)
    {
        result.AddError($"{name} {UserText.Quote(result.Tokens[0].Value)} {fault}");
        return default;
    }
}
