using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli;

/// <summary>An option for each kind of value. One that is not given is null, so that a setting can stand in.</summary>
internal static class NewOption
{
    // A timer cannot wait for more than about 49 days.
    public static readonly TimeSpan LongestDuration = TimeSpan.FromDays(7);

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    public static Option<string> Required(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description, Required = true };

    public static Option<string[]> Repeatable(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    public static Option<int?> Whole(string name, string description, int least, int most) =>
        Parsed(name, "n", description, text => ParseWhole(text, least, most), NotWhole(least, most));

    public static Option<TimeSpan?> Duration(string name, string description) =>
        new(name) { HelpName = "time", Description = description, CustomParser = result => Duration(result, name) };

    /// <param name="parse">Gives null for a bad value.</param>
    /// <param name="fault">The rest of a sentence that begins with the option and the bad value.</param>
    public static Option<T?> Parsed<T>(
        string name, string helpName, string description, Func<string, T?> parse, string fault) => new(name)
        {
            HelpName = helpName,
            Description = description,
            CustomParser = result => parse(result.Tokens[0].Value) ?? Refuse<T>(result, name, fault),
        };

    public static int? ParseWhole(string text, int least, int most) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int whole) && whole >= least && whole <= most
            ? whole
            : null;

    public static string NotWhole(int least, int most) => $"is not a whole number from {least} to {most}.";

    public static decimal? ParseDecimal(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) ? number : null;

    /// <summary>Null too for one that is over the limit.</summary>
    public static TimeSpan? ParseDuration(string text) =>
        Durations.TryParse(text, out TimeSpan duration) && duration <= LongestDuration ? duration : null;

    /// <summary>Splits name=value at the last sign, since a name may itself hold one.</summary>
    public static (string Name, string Value) SplitPair(Option option, string text)
    {
        int sign = text.LastIndexOf('=');
        return sign > 0
            ? (text[..sign], text[(sign + 1)..].Trim())
            : throw new BadInputException(option.Name, text, $"must look like {option.HelpName}.");
    }

    /// <summary>The option for a JSON field: --started-at for startedAt.</summary>
    public static string NameFor(string field) => "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(field);

    public static T? Refuse<T>(ArgumentResult result, string name, string fault)
    {
        result.AddError($"{name} {UserText.Quote(result.Tokens[0].Value)} {fault}");
        return default;
    }

    private static TimeSpan? Duration(ArgumentResult result, string name)
    {
        if (!Durations.TryParse(result.Tokens[0].Value, out TimeSpan duration))
        {
            return Refuse<TimeSpan?>(result, name, $"is not a length of time. {Durations.Advice}");
        }

        return duration <= LongestDuration
            ? duration
            : Refuse<TimeSpan?>(result, name, $"is over the limit of {Durations.Format(LongestDuration)}.");
    }
}
