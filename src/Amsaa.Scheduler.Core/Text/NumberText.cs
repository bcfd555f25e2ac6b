using System.Globalization;
using Amsaa.Planning.Statistics;

namespace Amsaa.Scheduler.Core.Text;

/// <summary>Numbers as people read them.</summary>
public static class NumberText
{
    /// <summary>Less than this is shown as 0.</summary>
    public const double LeastAmount = 0.005;

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Percent(double share) => share switch
    {
        > 0 and < 0.005 => "<1%",
        >= 0.995 and < 1 => ">99%",
        _ => $"{share * 100:0}%",
    };

    /// <summary>A portfolio may count in units or in millions, so small amounts keep more decimals.</summary>
    public static string Money(double amount) => Math.Abs(amount) switch
    {
        < LeastAmount => "0",
        >= 1000 => amount.ToString("N0", CultureInfo.InvariantCulture),
        >= 10 => amount.ToString("#,0.#", CultureInfo.InvariantCulture),
        _ => amount.ToString("0.##", CultureInfo.InvariantCulture),
    };

    public static string Money(double amount, double? standardError) =>
        standardError > 0 ? $"{Money(amount)} ± {Money(standardError.Value)}" : Money(amount);

    /// <summary>Beside a wide margin, decimals are noise.</summary>
    public static string Money(Interval? interval)
    {
        if (interval is null)
        {
            return "";
        }

        double? margin = interval.High - interval.Mean;
        return margin >= 10 ? Money(Math.Round(interval.Mean), Math.Round(margin.Value)) : Money(interval.Mean, margin);
    }

    public static string Gain(Interval? interval) => (interval?.Mean >= LeastAmount ? "+" : "") + Money(interval);
}
