using System.Globalization;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import;

/// <summary>Reads an import's settings as people type them. Each gives null for text that it cannot read.</summary>
public static class SettingParser
{
    public static TimeSpan? Tick(string text) =>
        Durations.TryParse(text, out TimeSpan tick) && Limits.AllowsTick(tick) ? tick : null;

    public static DateOnly? Day(string text)
    {
        bool isDate = DateOnly.TryParseExact(
            text.Trim(), "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly day);
        return isDate && day.Year is >= 1900 and <= 9000 ? day : null;
    }

    public static string? Currency(string text)
    {
        string label = text.Trim();
        return label.Length is > 0 and <= Limits.CurrencyLength && Printable(label) == label ? label : null;
    }

    /// <summary>It needs its per cent sign, without which 0.5 could be 0.5% or 50%.</summary>
    public static double? Rate(string text)
    {
        if (text.Replace(',', '.').TrimEnd() is not [.. var digits, '%'])
        {
            return null;
        }

        bool isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double percent);
        return isNumber && percent is >= 0 and <= 100 ? percent / 100 : null;
    }
}
