using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Planning.Decisions;

namespace Amsaa.Scheduler.Cli.Deciding;

/// <summary>The options that say how a decision is made.</summary>
internal sealed partial class PlanOptions
{
    private const long LeastMemoryBytes = 128L << 20;
    private const long MostMemoryBytes = 1L << 40;
    private static readonly TimeSpan DefaultDeadline = TimeSpan.FromSeconds(1);

    private readonly Option<string?> _planner = CommonOptions.Planner();
    private readonly Option<TimeSpan?> _deadline = CommonOptions.Deadline();
    private readonly Option<int?> _scenarios = CommonOptions.Whole("--scenarios", "How many futures to sample. Given alone, it lifts the deadline.", 1, 1_000_000);
    private readonly Option<ulong?> _seed = CommonOptions.Seed("Chooses the random futures. [default: 0]");
    private readonly Option<int?> _threads = CommonOptions.Whole("--threads", "The most threads that a decision may use. [default: one a core]", 1, 1024);
    private readonly Option<long?> _memory = new("--memory")
    {
        Description = "The most memory that a decision may use, such as 512MB. [default: 1GB]",
        HelpName = "size",
        CustomParser = result => ParseBytes(result.Tokens[0].Value) is >= LeastMemoryBytes and <= MostMemoryBytes and var bytes
            ? (long)bytes
            : CommonOptions.Refuse<long?>(result, "--memory", "is not a size from 128MB to 1024GB. Write a number and MB or GB."),
    };

    public PlanOptions(Command command)
    {
        foreach (Option option in new Option[] { _planner, _deadline, _scenarios, _seed, _threads, _memory })
        {
            command.Options.Add(option);
        }
    }

    public PlanSettings Read(ParseResult parsed)
    {
        var usual = new PlanSettings();
        int? scenarios = parsed.GetValue(_scenarios);
        return new PlanSettings
        {
            Planner = parsed.GetValue(_planner) ?? usual.Planner,
            Deadline = parsed.GetValue(_deadline) ?? (scenarios is null ? DefaultDeadline : null),
            Scenarios = scenarios,
            Seed = parsed.GetValue(_seed) ?? usual.Seed,
            Threads = parsed.GetValue(_threads) ?? usual.Threads,
            MemoryCapBytes = parsed.GetValue(_memory) ?? usual.MemoryCapBytes,
        };
    }

    private static double ParseBytes(string text) => Size().Match(text) is { Success: true } match
        ? double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture) * (match.Groups["giga"].Success ? 1 << 30 : 1 << 20)
        : double.NaN;

    [GeneratedRegex(@"^(?<number>[0-9]{1,9}(\.[0-9]{1,9})?) ?(M|(?<giga>G))(i?B)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Size();
}
