using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;

namespace Amsaa.Import.Values;

/// <summary>A typed date, read both ways, without its time of day. A reading is null if there is no such day.</summary>
internal sealed partial record DateText(DateOnly? DayFirst, DateOnly? MonthFirst)
{
    // English, German, French and Turkish. Any start of three letters or more will do, if it fits only one month.
    private static readonly string[][] Months =
    [
        ["january", "januar", "janvier", "ocak"],
        ["february", "februar", "fevrier", "subat"],
        ["march", "marz", "mrz", "mars", "mart"],
        ["april", "avril", "nisan"],
        ["may", "mai", "mayis"],
        ["june", "juni", "juin", "haziran"],
        ["july", "juli", "juillet", "temmuz"],
        ["august", "aout", "agustos"],
        ["september", "septembre", "eylul"],
        ["october", "oktober", "octobre", "ekim"],
        ["november", "novembre", "kasim"],
        ["december", "dezember", "decembre", "aralik"],
    ];

    /// <summary>True if it shows that days come first, false for months, and null if it shows neither.</summary>
    public bool? ShowsDayFirst => (DayFirst, MonthFirst) switch
    {
        (not null, null) => true,
        (null, not null) => false,
        _ => null,
    };

    /// <summary>Null unless it has the shape of a date.</summary>
    public static DateText? Parse(string text)
    {
        string date = text.Length > SheetLimits.ValueLength ? "" : Extras().Replace(WordMatching.Narrow(text), "");
        if (YearFirst().Match(date) is { Success: true } iso)
        {
            return Only(Day(iso.Groups["year"].Value, Number(iso.Groups["month"].Value), iso.Groups["day"].Value));
        }

        if (YearLast().Match(date) is { Success: true } match)
        {
            string first = match.Groups["first"].Value;
            string second = match.Groups["second"].Value;
            string year = match.Groups["year"].Value;
            return new DateText(Day(year, Number(second), first), Day(year, Number(first), second));
        }

        // "Mar-27" could give a day or a year, so it is not read as a date.
        return WordMatching.Words(BetweenDigitAndLetter().Replace(date, " ")) switch
        {
            ["q", ("1" or "2" or "3" or "4") and var quarter, { Length: 4 } year] => StartOfQuarter(year, quarter),
            [{ Length: 4 } year, "q", ("1" or "2" or "3" or "4") and var quarter] => StartOfQuarter(year, quarter),
            [var name, { Length: 4 } year] when MonthOf(name) is { } month => Only(Day(year, month, "1")),
            [{ Length: 4 } year, var name, var day] when MonthOf(name) is { } month => Only(Day(year, month, day)),
            [var day, var name, var year] when MonthOf(name) is { } month => Only(Day(year, month, day)),
            [var name, var day, var year] when MonthOf(name) is { } month => Only(Day(year, month, day)),
            _ => null,
        };
    }

    private static DateText Only(DateOnly? date) => new(date, date);

    private static DateText StartOfQuarter(string year, string quarter) =>
        Only(Day(year, (3 * Number(quarter)) - 2, "1"));

    private static DateOnly? Day(string yearText, int? month, string dayText)
    {
        int? fullYear = Number(yearText) + (yearText.Length == 2 ? 2000 : 0);
        if (fullYear is not (>= 1900 and <= 9000 and int year) || month is not (>= 1 and <= 12))
        {
            return null;
        }

        int lastDay = DateTime.DaysInMonth(year, month.Value);
        return Number(dayText) is >= 1 and int day && day <= lastDay ? new DateOnly(year, month.Value, day) : null;
    }

    private static int? Number(string digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    private static int? MonthOf(string word)
    {
        bool Fits(string[] names) => names.Any(name => name.StartsWith(word, StringComparison.Ordinal));
        return word.Length >= 3 && Months.Count(Fits) == 1 ? Array.FindIndex(Months, Fits) + 1 : null;
    }

    // A day of the week, the "th" of 4th, and a time of day.
    [GeneratedRegex(
        @"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
        + @"|(?<=[0-9])(st|nd|rd|th)\b"
        + @"|(T|,? )[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)? ?([AP]M)? ?(Z|UTC|[+-][0-9:]{2,5})?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Extras();

    [GeneratedRegex(
        @"^((?<year>[0-9]{4})[-/.年] ?(?<month>[0-9]{1,2})[-/.月] ?(?<day>[0-9]{1,2})[.日]?"
        + @"|(?<year>20[0-9]{2})(?<month>[0-9]{2})(?<day>[0-9]{2}))$")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^(?<first>[0-9]{1,2})[-/.] ?(?<second>[0-9]{1,2})[-/.] ?(?<year>[0-9]{4}|[0-9]{2})$")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"(?<=[0-9])(?=\p{L})|(?<=\p{L})(?=[0-9])")]
    private static partial Regex BetweenDigitAndLetter();
}
