using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Text;

/// <summary>Money, dates and lengths of time in one portfolio's currency, time zone and calendar.</summary>
public sealed partial class PortfolioFormat(PortfolioState state, FastForward? fast)
{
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

    public static string Capital(string text) => text is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : text;

    /// <summary>A sign such as $ goes in front, and the rest of the currency behind: $12M, or 12 EUR.</summary>
    public string Money(double amount)
    {
        string currency = state.Portfolio.Currency ?? "", figure = NumberText.Money(Math.Abs(amount));
        (string before, string after) = currency is [var sign, .. var rest] && char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol ? ($"{sign}", rest)
            : ("", currency.Length == 0 ? "" : $"\u00A0{currency}");
        return $"{(amount < 0 && figure != "0" ? "−" : "")}{before}{figure}{after}";
    }

    public string Money(PresentValue value) => Money(value.ToDouble());

    public string Money(decimal amount) => Money((double)amount);

    public string Money(double? amount, double? margin = null) => amount is not { } known ? "–" : margin >= NumberText.LeastAmount ? $"{Money(known)} ± {Money(margin.Value)}" : Money(known);

    public string Gain(double amount) => (amount >= NumberText.LeastAmount ? "+" : "") + Money(amount);

    /// <summary>As the portfolio's clocks show it.</summary>
    public DateTime Clock(DateTimeOffset instant)
    {
        // A margin of a year keeps every time zone within the calendar.
        double ticks = fast is null ? instant.UtcTicks : fast.Start.UtcTicks + (state.TicksAt(instant) * fast.Tick.Ticks);
        var shown = new DateTimeOffset((long)Math.Clamp(Math.Round(ticks / TimeSpan.TicksPerMillisecond) * TimeSpan.TicksPerMillisecond, new DateTime(2, 1, 1).Ticks, new DateTime(9998, 12, 31).Ticks), TimeSpan.Zero);
        return state.Portfolio.TimeZone is { } zone ? TimeZones.ClockIn(zone, shown) : shown.UtcDateTime;
    }

    /// <summary>No finer than the plan is.</summary>
    public string Date(DateTimeOffset instant) => Tick >= TimeSpan.FromDays(1) ? Show(instant, "d MMM yyyy") : Moment(instant);

    public string Date(long tick) => Date(state.After(state.Start, new Ticks(tick)));

    public string Moment(DateTimeOffset instant) => Show(instant, Tick < TimeSpan.FromMinutes(1) ? "d MMM yyyy, HH:mm:ss" : "d MMM yyyy, HH:mm");

    public string Length(long ticks)
    {
        Match tick = CountAndUnit().Match(Durations.Format(Tick));
        decimal count = ticks * decimal.Parse(tick.Groups[1].Value, CultureInfo.InvariantCulture);
        return $"{count:#,0.####} {Units[tick.Groups[2].Value]}{(count == 1 ? "" : "s")}";
    }

    [GeneratedRegex("([0-9.]+)([a-z]+)")]
    private static partial Regex CountAndUnit();

    private string Show(DateTimeOffset instant, string format) => Clock(instant).ToString(format, CultureInfo.InvariantCulture);
}
