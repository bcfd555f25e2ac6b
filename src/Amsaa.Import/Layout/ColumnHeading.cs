using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>What a heading says: the column's meaning, and the unit of its values.</summary>
/// <param name="IsOurs">It is our own heading for the meaning, which counts for more than another.</param>
internal sealed partial record ColumnHeading(ColumnMeaning Meaning, Unit Unit, bool IsOurs)
{
    private static readonly HashSet<string> Fillers = ["of", "in", "the", "and", "name", "id", "code", "date", "est", "estimated", "estimate", "planned", "ticks", "tick", "0", "1", "100"];

    private static readonly Dictionary<string, (ColumnMeaning Meaning, bool IsOurs)> Known = ColumnMeanings.All
        .SelectMany(entry => entry.Others.Split(", ").Prepend(entry.Title).SelectMany((text, index) => Keys(WordMatching.Words(text)).Select(key => (key, (entry.Meaning, index == 0)))))
        .DistinctBy(pair => pair.key)
        .ToDictionary();

    /// <summary>A word that is neither the meaning, a unit nor a filler leaves it unknown: "Cost per week" is not the cost.</summary>
    public static ColumnHeading Of(string text)
    {
        if (text.Length > SheetLimits.ValueLength)
        {
            return new ColumnHeading(ColumnMeaning.Ignore, default, false);
        }

        ColumnHeading plain = Match(text);
        return plain.Meaning != ColumnMeaning.Ignore ? plain
            : Match(Hump().Replace(text, " ")) is { Meaning: not ColumnMeaning.Ignore } split ? split
            : ResourceHeading().Match(text) is var named && (named.Groups["uses"].Success || Match(named.Groups["name"].Value).Meaning == ColumnMeaning.Resource) ? plain with { Meaning = ColumnMeaning.Resource }
            : plain;
    }

    /// <summary>Reads a heading such as <c>Uses staff (of 5)</c>.</summary>
    public static (string Name, int? Units) ResourceOf(string text)
    {
        Match match = ResourceHeading().Match(text.Length > SheetLimits.ValueLength ? text[..SheetLimits.ValueLength] : text);
        return (match.Groups["name"].Value, match.Groups["units"].Success ? int.Parse(match.Groups["units"].ValueSpan, CultureInfo.InvariantCulture) : null);
    }

    private static ColumnHeading Match(string text)
    {
        // In a heading, "min" is the least and "(s)" a plural.
        string[] words = WordMatching.Words(text.Replace("(s)", "", StringComparison.OrdinalIgnoreCase));
        Unit unit = Unit.Of(words.Where(word => word is not ("min" or "s")), out List<string> rest);
        rest = [.. words.Where(word => word is "min" or "s" || rest.Contains(word))];
        (ColumnMeaning meaning, bool isOurs) = Keys(rest).Select(key => Known.GetValueOrDefault(key)).FirstOrDefault(found => found.Meaning != ColumnMeaning.Ignore);
        return new ColumnHeading(unit.Time is not null && rest.Count == 0 && words[0].EndsWith('s') ? ColumnMeaning.Duration : meaning, unit, isOurs);
    }

    private static string[] Keys(IEnumerable<string> words) =>
        [string.Concat(words.Where(word => !Fillers.Contains(word))), string.Concat(words.Where(word => !Fillers.Contains(word)).Order(StringComparer.Ordinal))];

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu}\p{Ll})|(?<=\p{Ll}{2})(?=\p{Lu})")]
    private static partial Regex Hump();

    [GeneratedRegex(@"^(?<uses>(uses|needs|resource)[ :._]+)?(?<name>.*?)( ?[(\[](of|max\.?|capacity):? ?(?<units>[0-9]{1,9})[)\]])?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ResourceHeading();
}
