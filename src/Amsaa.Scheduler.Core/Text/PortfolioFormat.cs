using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Text;

/// <summary>Money, dates and lengths of time in one portfolio's currency, time zone and calendar.</summary>
public sealed partial class PortfolioFormat(PortfolioState state, FastForward? fast)
{
    // A margin of a year keeps every time zone within the calendar.
    private static readonly DateTime Earliest = new(2, 1, 1);
    private static readonly DateTime Latest = new(9998, 12, 31);

    private static readonly Dictionary<string, string> Units = new()
    {
        ["y"] = "year",
        ["mo"] = "month",
        ["w"] = "week",
        ["d"] = "day",
        ["h"] = "hour",
        ["m"] = "minute",
        ["s"] = "second",
        ["ms"] = "millisecond",
    };

    public bool IsFastForward => fast is not null;

    public string Zone => state.Portfolio.TimeZone ?? "UTC";

    public TimeSpan Tick => fast?.Tick ?? state.Portfolio.Tick;

    /// <summary>Such as "week" or "3 months", to follow "every".</summary>
    public string TickName => Length(1) is ['1', ' ', .. var unit] ? unit : Length(1);

    public static string Capital(string text) => text is [] ? text : char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>A sign such as $ goes in front, and the rest of the currency behind: $12M, or 12 EUR.</summary>
    public string Money(double amount)
    {
        string figure = NumberText.Money(Math.Abs(amount));
        string minus = amount < 0 && figure != "0" ? "−" : "";
        return state.Portfolio.Currency switch
        {
            null or "" => $"{minus}{figure}",
            [var sign, .. var rest] when IsCurrencySign(sign) => $"{minus}{sign}{figure}{rest}",
            var currency => $"{minus}{figure}\u00A0{currency}",
        };
    }

    public string Money(PresentValue value) => Money(value.ToDouble());

    public string Money(decimal amount) => Money((double)amount);

    public string Money(double? amount, double? margin = null) => amount switch
    {
        null => "–",
        { } known when margin >= NumberText.LeastAmount => $"{Money(known)} ± {Money(margin.Value)}",
        { } known => Money(known),
    };

    public string Gain(double amount) => (amount >= NumberText.LeastAmount ? "+" : "") + Money(amount);

    /// <summary>As the portfolio's clocks show it.</summary>
    public DateTime Clock(DateTimeOffset instant)
    {
        double ticks = fast is null
            ? instant.UtcTicks
            : fast.Start.UtcTicks + (state.TicksAt(instant) * fast.Tick.Ticks);
        double rounded = Math.Round(ticks / TimeSpan.TicksPerMillisecond) * TimeSpan.TicksPerMillisecond;
        var shown = new DateTimeOffset((long)Math.Clamp(rounded, Earliest.Ticks, Latest.Ticks), TimeSpan.Zero);
        return state.Portfolio.TimeZone is { } zone ? TimeZones.LocalTimeIn(zone, shown) : shown.UtcDateTime;
    }

    /// <summary>With the time of day only if a tick is shorter than a day.</summary>
    public string Date(DateTimeOffset instant) =>
        Tick >= TimeSpan.FromDays(1) ? Show(instant, "d MMM yyyy") : Moment(instant);

    public string Date(long tick) => Date(state.After(state.Start, new Ticks(tick)));

    public string Moment(DateTimeOffset instant) =>
        Show(instant, Tick < TimeSpan.FromMinutes(1) ? "d MMM yyyy, HH:mm:ss" : "d MMM yyyy, HH:mm");

    public string Length(long ticks)
    {
        Match tick = CountAndUnit().Match(Durations.Format(Tick));
        decimal count = ticks * decimal.Parse(tick.Groups[1].Value, CultureInfo.InvariantCulture);
        return $"{count:#,0.####} {Units[tick.Groups[2].Value]}{(count == 1 ? "" : "s")}";
    }

    [GeneratedRegex("([0-9.]+)([a-z]+)")]
    private static partial Regex CountAndUnit();

    private static bool IsCurrencySign(char sign) => char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol;

    private string Show(DateTimeOffset instant, string format) =>
        Clock(instant).ToString(format, CultureInfo.InvariantCulture);
}
