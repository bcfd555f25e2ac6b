using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Planning.Decisions;

namespace Amsaa.Scheduler.Cli.Deciding;

/// <summary>The options that say how a decision is made.</summary>
internal sealed partial class PlanOptions
{
    private const long Megabyte = 1L << 20;
    private const long Gigabyte = 1L << 30;
    private static readonly TimeSpan DefaultDeadline = TimeSpan.FromSeconds(1);

    private readonly Option<string?> _planner = CommonOptions.Planner();
    private readonly Option<TimeSpan?> _deadline = CommonOptions.Deadline();
    private readonly Option<int?> _scenarios =
        NewOption.Whole("--scenarios", "How many futures to sample. Given alone, it lifts the deadline.", 1, 1_000_000);
    private readonly Option<ulong?> _seed = CommonOptions.Seed();
    private readonly Option<int?> _threads = CommonOptions.Threads();
    private readonly Option<long?> _memory = NewOption.Parsed(
        "--memory",
        "size",
        "The most memory that a decision may use, such as 512MB. [default: 1GB]",
        ParseBytes,
        "is not a size from 128MB to 1024GB. Write a number and MB or GB.");

    public IEnumerable<Option> All => [_planner, _deadline, _scenarios, _seed, _threads, _memory];

    public PlanSettings Read(ParseResult parsed)
    {
        var defaults = new PlanSettings();
        int? scenarios = parsed.GetValue(_scenarios);
        return new PlanSettings
        {
            Planner = parsed.GetValue(_planner) ?? defaults.Planner,
            Deadline = parsed.GetValue(_deadline) ?? (scenarios is null ? DefaultDeadline : null),
            Scenarios = scenarios,
            Seed = parsed.GetValue(_seed) ?? defaults.Seed,
            Threads = parsed.GetValue(_threads) ?? defaults.Threads,
            MemoryCapBytes = parsed.GetValue(_memory) ?? defaults.MemoryCapBytes,
        };
    }

    private static long? ParseBytes(string text)
    {
        if (Size().Match(text) is not { Success: true } match)
        {
            return null;
        }

        long unit = match.Groups["giga"].Success ? Gigabyte : Megabyte;
        double bytes = double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture) * unit;
        return bytes is >= 128 * Megabyte and <= 1024 * Gigabyte ? (long)bytes : null;
    }

    [GeneratedRegex(@"^(?<number>[0-9]{1,9}(\.[0-9]{1,9})?) ?(M|(?<giga>G))(i?B)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Size();
}
