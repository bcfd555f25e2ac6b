using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;

namespace Amsaa.Import.Values;

/// <summary>A typed number, read both ways. A reading is null where its separators make no sense.</summary>
/// <param name="WithPoint">Its value if a point marks decimals.</param>
/// <param name="WithComma">Its value if a comma does.</param>
internal sealed partial record Numeral(decimal? WithPoint, decimal? WithComma, Unit Unit)
{
    /// <summary>Leaves room to multiply by any scale or unit of time.</summary>
    public const decimal Largest = 1e18m;

    /// <summary>True if it shows that a point marks decimals, false for a comma, and null for neither.</summary>
    public bool? ShowsPoint => (WithPoint, WithComma) switch
    {
        (_, null) => true,
        (null, _) => false,
        _ => null,
    };

    public static Numeral? Parse(string text)
    {
        if (text.Length > SheetLimits.ValueLength || Shape().Match(WithPlainSigns(text)) is not { Success: true } match)
        {
            return null;
        }

        string before = match.Groups["before"].Value;
        string after = match.Groups["after"].Value;
        Unit unit = Unit.Of(WordMatching.Words($"{before} {after}"), out List<string> unknown);
        if (unknown is not [] || SignOf(before, after) is not { } sign)
        {
            return null;
        }

        Group noCents = match.Groups["noCents"];
        string digits = match.Groups["digits"].Value + (noCents.Success ? $"{noCents.Value}00" : "");
        string swapped = string.Concat(digits.Select(letter => letter switch { '.' => ',', ',' => '.', _ => letter }));
        string exponent = match.Groups["exponent"].Value;
        decimal? withPoint = sign * ValueWithPoint(digits, exponent);
        decimal? withComma = sign * ValueWithPoint(swapped, exponent);
        return withPoint is null && withComma is null ? null : new Numeral(withPoint, withComma, unit);
    }

    private static string WithPlainSigns(string text) =>
        WordMatching.Narrow(text).Replace('’', '\'').Replace('−', '-').Replace('–', '-');

    /// <summary>One minus, or brackets around the digits, makes it negative. Null for any other mix.</summary>
    private static int? SignOf(string before, string after)
    {
        string around = before + after;
        int brackets = around.Count(letter => letter is '(' or ')');
        int minuses = around.Count(letter => letter == '-');
        bool isEnclosed = before.AsSpan().Contains('(') && after.AsSpan().Contains(')');
        return (brackets, minuses) switch
        {
            (0, 0) => 1,
            (0, 1) => -1,
            (2, 0) when isEnclosed => -1,
            _ => null,
        };
    }

    private static decimal? ValueWithPoint(string digits, string exponent)
    {
        if (!PointStyle().IsMatch(digits))
        {
            return null;
        }

        string plain = string.Concat(digits.Where(letter => letter is not (',' or ' ' or '\''))) + exponent;
        bool isNumber = decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value);
        return isNumber && value < Largest ? value : null;
    }

    // "1.250,-" has no cents, and the point of "Fr.250" is not a decimal one.
    [GeneratedRegex(
        @"^(?<before>[\p{L}\p{Sc}%(+\-. ]*?)"
        + @"(?<digits>[0-9]([0-9.,' ]*[0-9])?|(?<!\p{L})[.,][0-9]+)"
        + @"(?<exponent>[eE][+-]?[0-9]{1,2})?"
        + @"((?<noCents>[.,])--?)?"
        + @"(?<after>[\p{L}\p{Sc}%)\-. ]*)$")]
    private static partial Regex Shape();

    // Thousands are not marked, or come in threes, or come as in India's 12,50,000.
    [GeneratedRegex(
        @"^([0-9]*"
        + @"|[1-9][0-9]{0,2}(?<mark>[, '])[0-9]{3}(\k<mark>[0-9]{3})*"
        + @"|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})"
        + @"(\.[0-9]+)?$")]
    private static partial Regex PointStyle();
}
