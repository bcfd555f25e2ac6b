using System.Globalization;
using System.Text.RegularExpressions;

namespace Amsaa.Portfolios.Text;

/// <summary>Lengths of time as people type them: <c>500ms</c>, <c>1.5s</c>, <c>1w</c>.</summary>
public static partial class Durations
{
    public const string Advice = "Write a number and a unit (ms, s, m, h, d, w, mo or y), such as 500ms, 1.5s or 1w.";

    private const long TicksPerYear = TimeSpan.TicksPerDay * 1461 / 4;

    // Longest first. The first name is the one written.
    private static readonly (long Ticks, string[] Names)[] Units =
    [
        (TicksPerYear, ["y", "yr", "year", "years"]),
        (TicksPerYear / 12, ["mo", "month", "months"]),
        (TimeSpan.TicksPerDay * 7, ["w", "wk", "week", "weeks"]),
        (TimeSpan.TicksPerDay, ["d", "day", "days"]),
        (TimeSpan.TicksPerHour, ["h", "hr", "hour", "hours"]),
        (TimeSpan.TicksPerMinute, ["m", "min", "minute", "minutes"]),
        (TimeSpan.TicksPerSecond, ["s", "sec", "second", "seconds"]),
        (TimeSpan.TicksPerMillisecond, ["ms", "millisecond", "milliseconds"]),
    ];

    /// <summary>Accepts zero, and never gives a negative length.</summary>
    public static bool TryParse(string? text, out TimeSpan duration)
    {
        duration = default;
        Match match = NumberAndUnit().Match(text ?? "");
        string unit = match.Groups["unit"].Value;

        // A capital M means months to some people and minutes to others.
        if (!match.Success || unit == "M")
        {
            return false;
        }

        long unitTicks = Array.Find(Units, known => known.Names.Contains(unit, StringComparer.OrdinalIgnoreCase)).Ticks;
        decimal count = decimal.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
        if (unitTicks == 0 || count > long.MaxValue / unitTicks)
        {
            return false;
        }

        duration = TimeSpan.FromTicks((long)Math.Round(count * unitTicks));
        return true;
    }

    /// <summary>Uses the longest unit that gives a whole number, so the text parses back to the same length.</summary>
    public static string Format(TimeSpan duration)
    {
        bool Divides(long unitTicks) => duration.Ticks >= unitTicks && duration.Ticks % unitTicks == 0;
        (long ticks, string[] names) = Units.FirstOrDefault(unit => Divides(unit.Ticks), Units[^1]);
        return ((decimal)duration.Ticks / ticks).ToString("0.####", CultureInfo.InvariantCulture) + names[0];
    }

    [GeneratedRegex(@"^\s*(?<number>[0-9]{1,18}(\.[0-9]{1,18})?|\.[0-9]{1,18})\s*(?<unit>[A-Za-z]+)\s*\z")]
    private static partial Regex NumberAndUnit();
}
