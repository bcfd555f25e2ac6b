using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static System.FormattableString;

namespace Amsaa.Portfolios.Files;

/// <summary>A portfolio's tick and start, which turn its dates into ticks.</summary>
public sealed partial class TickCalendar
{
    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;

    private static readonly string[] LocalFormats =
        ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd HH:mm:ss.FFFFFFF", "yyyy-MM-dd HH:mm"];

    private static readonly string[] OffsetFormats =
        [.. LocalFormats.Select(format => format + "'Z'"), .. LocalFormats.Select(format => format + "zzz")];

    // Stands in for a start that is not known yet.
    private static readonly DateTimeOffset LatestStart = new(3000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    // When the tick or the start is itself at fault, dates cannot be judged.
    private readonly bool _faulty;

    public TickCalendar(InputObject portfolio)
    {
        InputNode? tick = portfolio.Optional("tick");
        InputNode? start = portfolio.Optional("start");
        TimeSpan? length = tick is null ? TimeSpan.FromDays(1) : ReadLength(tick.Value);
        Tick = length ?? TimeSpan.FromDays(1);
        InputNode? zone = portfolio.Optional("timeZone");
        Zone = zone is null ? null : ReadZone(zone.Value);
        Start = start is null ? null : ReadInstant(start.Value, TimeOnly.MinValue, Zone is null ? TimeSpan.Zero : null);
        _faulty = length is null || (start is not null && Start is null) || portfolio.IsMisspelt("start");
    }

    public TimeSpan Tick { get; }

    public DateTimeOffset? Start { get; }

    public string? Zone { get; }

    /// <summary>The whole ticks from a date to the start.</summary>
    public int? Elapsed(InputNode node)
    {
        if (TicksTo(node) is not { } ticks)
        {
            return null;
        }

        if (ticks > 0)
        {
            node.Refuse($"{node.Shown} is after the portfolio's start.", "Move \"start\" to today.");
            return null;
        }

        if (Math.Floor(-ticks) > Limits.Ticks)
        {
            node.Refuse(
                Invariant($"{node.Shown} is over the limit of {Limits.Ticks:N0} ticks before the start."),
                "Use a longer tick.");
            return null;
        }

        return (int)-ticks;
    }

    /// <summary>A date rounds up, so that work never starts before it. One before the start gives 0.</summary>
    public int? Release(InputNode node)
    {
        int? release = Time(node, ticks => Math.Max(0, Math.Ceiling(ticks)));

        // The daemon sets a timer for a release, so it must be a time that .NET can hold.
        TimeSpan calendarLeft = DateTimeOffset.MaxValue - (Start ?? LatestStart);
        if (release * Tick.TotalDays > calendarLeft.TotalDays)
        {
            node.Refuse(
                $"{node.Shown} ticks of {Durations.Format(Tick)} are beyond the end of the calendar.",
                "Give the release in ticks from the start, or as a date in quotes.");
            return null;
        }

        return release;
    }

    /// <summary>A date rounds to the nearest tick.</summary>
    public int? RevenueTime(InputNode node) => Time(node, ticks => Math.Round(ticks, MidpointRounding.AwayFromZero));

    private int? Time(InputNode node, Func<decimal, decimal> round)
    {
        if (node.Json.ValueKind != JsonValueKind.String || JsonText.ValueOf(node.Json)?.All(char.IsAsciiDigit) == true)
        {
            return node.Whole(0, Limits.Ticks, "ticks");
        }

        if (TicksTo(node) is not { } exact)
        {
            return null;
        }

        decimal ticks = round(exact);
        if (ticks < 0)
        {
            node.Refuse($"{node.Shown} is before the portfolio's start.", "Write a date on or after the start.");
        }
        else if (ticks > Limits.Ticks)
        {
            node.Refuse(
                Invariant($"{node.Shown} is {ticks:N0} ticks after the start, over the limit of {Limits.Ticks:N0}."),
                "Use a longer tick or an earlier date.");
        }

        return ticks is >= 0 and <= Limits.Ticks ? (int)ticks : null;
    }

    private decimal? TicksTo(InputNode date)
    {
        DateTimeOffset origin = Start ?? DateTimeOffset.UnixEpoch;
        if (ReadInstant(date, TimeOnly.FromTimeSpan(origin.TimeOfDay), origin.Offset) is not { } instant || _faulty)
        {
            return null;
        }

        if (Start is null)
        {
            date.Refuse(
                $"{date.Shown} is a date, but the portfolio has no start.",
                "Add \"start\" to the portfolio, or write a number of ticks.");
            return null;
        }

        return (decimal)(instant - origin).Ticks / Tick.Ticks;
    }

    private static string? ReadZone(InputNode node)
    {
        string? zone = node.Name();
        if (zone is null || TimeZones.Exists(zone))
        {
            return zone;
        }

        string city = $"/{zone.Replace(' ', '_')}";
        string? meant = Suggestions.Nearest(zone, TimeZones.Names)
            ?? TimeZones.Names.FirstOrDefault(name => name.EndsWith(city, StringComparison.OrdinalIgnoreCase));
        node.Refuse(
            $"Unknown time zone {node.Shown}.",
            meant is null ? "Write an IANA name, such as \"Europe/Zurich\"." : $"Did you mean \"{meant}\"?");
        return null;
    }

    public static TimeSpan? ReadLength(InputNode node)
    {
        if (!Durations.TryParse(JsonText.ValueOf(node.Json), out TimeSpan tick))
        {
            node.Refuse($"It must be a length of time in quotes, but is {node.Shown}.", Durations.Advice);
            return null;
        }

        if (!Limits.AllowsTick(tick))
        {
            string range = $"{Durations.Format(Limits.ShortestTick)} to {Durations.Format(Limits.LongestTick)}";
            node.Refuse($"{node.Shown} is out of range.", $"Write a length from {range}.");
            return null;
        }

        return tick;
    }

    // Never uses the machine's time zone, so a file means the same everywhere.
    private DateTimeOffset? ReadInstant(InputNode node, TimeOnly usualTime, TimeSpan? usualOffset)
    {
        string text = SpareDecimals().Replace(JsonText.ValueOf(node.Json) ?? "", "").Trim().ToUpperInvariant();
        if (DateTimeOffset.TryParseExact(
            text, OffsetFormats, Culture, DateTimeStyles.AssumeUniversal, out DateTimeOffset instant))
        {
            return instant;
        }

        if (DateOnly.TryParseExact(text, "yyyy-MM-dd", Culture, DateTimeStyles.None, out DateOnly date)
            && TakesAnyOffset(date.Year))
        {
            DateTime time = date.ToDateTime(usualTime);
            return usualOffset is { } offset ? new DateTimeOffset(time, offset) : InZone(node, time);
        }

        if (DateTime.TryParseExact(text, LocalFormats, Culture, DateTimeStyles.None, out DateTime local)
            && TakesAnyOffset(local.Year))
        {
            return InZone(node, local);
        }

        node.Refuse(
            $"It must be an ISO date, but is {node.Shown}.",
            "Write year, month and day, such as \"2027-01-04\" or \"2027-01-04T08:00:00Z\".");
        return null;

        // In the first and last years, an offset could move a time out of the calendar.
        static bool TakesAnyOffset(int year) => year is > 1 and < 9999;
    }

    private DateTimeOffset? InZone(InputNode node, DateTime local)
    {
        string doubt = "has a time but no time zone";
        DateTimeOffset? instant = Zone is null ? null : TimeZones.Resolve(local, Zone, out doubt);
        if (instant is null)
        {
            node.Refuse($"{node.Shown} {doubt}.", "End it with Z for UTC, or with an offset such as +01:00.");
        }

        return instant;
    }

    // Go, Java and GNU date write nine decimals of a second, and .NET reads seven.
    [GeneratedRegex(@"(?<=\.[0-9]{7})[0-9]+")]
    private static partial Regex SpareDecimals();
}
