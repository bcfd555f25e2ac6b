using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;

namespace Amsaa.Import.Values;

/// <summary>A number as someone typed it, read both ways. A reading is null where its separators make no sense.</summary>
/// <param name="WithPoint">Its value if a point marks decimals.</param>
/// <param name="WithComma">Its value if a comma does.</param>
internal sealed partial record Numeral(decimal? WithPoint, decimal? WithComma, Unit Unit)
{
    // Leaves room to multiply by any scale or unit of time.
    private const decimal Largest = 1e18m;

    /// <summary>True if it shows that a point marks decimals, false for a comma, and null if it shows neither.</summary>
    public bool? ShowsPoint => WithComma is null ? true : WithPoint is null ? false : null;

    public static Numeral? Parse(string text)
    {
        Match match = Shape().Match(text.Length > SheetLimits.ValueLength ? "" : WordMatching.Narrow(text).Replace('’', '\'').Replace('−', '-').Replace('–', '-'));
        string digits = match.Groups["digits"].Value + (match.Groups["cents"].Success ? $"{match.Groups["cents"].Value}00" : "");
        string exponent = match.Groups["exponent"].Value, around = $"{match.Groups["before"].Value} {match.Groups["after"].Value}";
        Unit unit = Unit.Of(WordMatching.Words(around), out List<string> unknown);
        int brackets = around.Count(letter => letter is '(' or ')'), minuses = around.Count(letter => letter == '-');
        bool bracketed = match.Groups["before"].ValueSpan.Contains('(') && match.Groups["after"].ValueSpan.Contains(')');
        if (!match.Success || unknown.Count > 0 || brackets != (bracketed ? 2 : 0) || minuses > (bracketed ? 0 : 1))
        {
            return null;
        }

        int sign = bracketed || minuses > 0 ? -1 : 1;
        string swapped = string.Concat(digits.Select(letter => letter switch { '.' => ',', ',' => '.', _ => letter }));
        return new Numeral(sign * Value(digits, exponent), sign * Value(swapped, exponent), unit) is var numeral && (numeral.WithPoint ?? numeral.WithComma) is not null ? numeral : null;
    }

    private static decimal? Value(string digits, string exponent) =>
        PointStyle().IsMatch(digits)
        && decimal.TryParse(string.Concat(digits.Where(letter => letter is not (',' or ' ' or '\''))) + exponent, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
        && value < Largest ? value : null;

    // "1.250,-" has no cents, and the point of "Fr.250" is not a decimal one.
    [GeneratedRegex(@"^(?<before>[\p{L}\p{Sc}%(+\-. ]*?)(?<digits>[0-9]([0-9.,' ]*[0-9])?|(?<!\p{L})[.,][0-9]+)(?<exponent>[eE][+-]?[0-9]{1,2})?((?<cents>[.,])--?)?(?<after>[\p{L}\p{Sc}%)\-. ]*)$")]
    private static partial Regex Shape();

    // Thousands come in threes, or in India as 12,50,000.
    [GeneratedRegex(@"^([0-9]*|[1-9][0-9]{0,2}(?<mark>[, '])[0-9]{3}(\k<mark>[0-9]{3})*|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]+)?$")]
    private static partial Regex PointStyle();
}
