using System.Globalization;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import;

/// <summary>Reads an import's settings as people type them. Each gives null for text that is not such a setting.</summary>
public static class SettingTexts
{
    public static TimeSpan? Tick(string text) => Durations.TryParse(text, out TimeSpan tick) && tick >= Limits.ShortestTick && tick <= Limits.LongestTick ? tick : null;

    public static DateOnly? Day(string text) =>
        DateOnly.TryParseExact(text.Trim(), "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly day) && day.Year is >= 1900 and <= 9000 ? day : null;

    public static string? Currency(string text) => text.Trim() is { Length: > 0 and <= Limits.CurrencyLength } label && Printable(label) == label ? label : null;

    /// <summary>It needs its per cent sign, without which 0.5 could be either.</summary>
    public static double? Rate(string text) =>
        text.TrimEnd() is [.. var digits, '%'] && double.TryParse(digits.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double percent) && percent is >= 0 and <= 100
            ? percent / 100
            : null;
}
