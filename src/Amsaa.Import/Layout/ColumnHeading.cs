using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;

namespace Amsaa.Import.Layout;

/// <summary>What a heading says: the column's meaning, and the unit of its values.</summary>
/// <param name="IsStandard">It is the meaning's title, which wins over a synonym in another column.</param>
internal sealed partial record ColumnHeading(ColumnMeaning Meaning, Unit Unit, bool IsStandard)
{
    private static readonly ColumnHeading Unknown = new(ColumnMeaning.Ignore, default, IsStandard: false);

    private static readonly HashSet<string> FillerWords =
    [
        "of", "in", "the", "and", "name", "id", "code", "date", "est", "estimated", "estimate", "planned", "ticks",
        "tick", "0", "1", "100",
    ];

    private static readonly Dictionary<string, ColumnHeading> Known = IndexKnownHeadings();

    /// <summary>Every word must be the meaning, a unit or a filler, so "Cost per week" is not the cost.</summary>
    public static ColumnHeading Of(string text)
    {
        if (text.Length > SheetLimits.ValueLength)
        {
            return Unknown;
        }

        ColumnHeading plain = LookUp(text);
        if (plain.Meaning != ColumnMeaning.Ignore)
        {
            return plain;
        }

        ColumnHeading split = LookUp(CamelCaseBreak().Replace(text, " "));
        if (split.Meaning != ColumnMeaning.Ignore)
        {
            return split;
        }

        GroupCollection parts = ResourceHeading().Match(text).Groups;
        bool isResource = parts["uses"].Success || LookUp(parts["name"].Value).Meaning == ColumnMeaning.Resource;
        return isResource ? plain with { Meaning = ColumnMeaning.Resource } : plain;
    }

    /// <summary>Reads a heading such as <c>Uses staff (of 5)</c>.</summary>
    public static (string Name, int? Capacity) ResourceOf(string text)
    {
        GroupCollection parts = ResourceHeading().Match(text[..Math.Min(text.Length, SheetLimits.ValueLength)]).Groups;
        Group capacity = parts["capacity"];
        return (parts["name"].Value, capacity.Success ? int.Parse(capacity.Value, CultureInfo.InvariantCulture) : null);
    }

    private static Dictionary<string, ColumnHeading> IndexKnownHeadings()
    {
        Dictionary<string, ColumnHeading> known = [];
        foreach (MeaningEntry entry in ColumnMeanings.All)
        {
            foreach (string text in entry.Synonyms.Split(", ").Prepend(entry.Title))
            {
                foreach (string key in KeysOf(WordMatching.Words(text)))
                {
                    known.TryAdd(key, new ColumnHeading(entry.Meaning, default, IsStandard: text == entry.Title));
                }
            }
        }

        return known;
    }

    private static ColumnHeading LookUp(string text)
    {
        // In a heading, "(s)" marks a plural. Nor are "s" and "min" times: "min" is the minimum.
        static bool IsNeverUnit(string word) => word is "min" or "s";
        string[] words = WordMatching.Words(text.Replace("(s)", "", StringComparison.OrdinalIgnoreCase));
        Unit unit = Unit.Of(words.Where(word => !IsNeverUnit(word)), out List<string> notUnits);
        string[] rest = [.. words.Where(word => IsNeverUnit(word) || notUnits.Contains(word))];
        ColumnHeading found = KeysOf(rest).FirstOrDefault(Known.ContainsKey) is { } key ? Known[key] : Unknown;

        // "Weeks" alone heads durations, but "Week" does not.
        bool isPluralTime = unit.Time is not null && rest is [] && words[0].EndsWith('s');
        return found with { Meaning = isPluralTime ? ColumnMeaning.Duration : found.Meaning, Unit = unit };
    }

    /// <summary>The words run together, as they come and sorted, so that neither spaces nor order matter.</summary>
    private static string[] KeysOf(string[] words)
    {
        string[] telling = [.. words.Where(word => !FillerWords.Contains(word))];
        return [string.Concat(telling), string.Concat(telling.Order(StringComparer.Ordinal))];
    }

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu}\p{Ll})|(?<=\p{Ll}{2})(?=\p{Lu})")]
    private static partial Regex CamelCaseBreak();

    [GeneratedRegex(
        @"^(?<uses>(uses|needs|resource)[ :._]+)?(?<name>.*?)"
        + @"( ?[(\[](of|max\.?|capacity):? ?(?<capacity>[0-9]{1,9})[)\]])?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ResourceHeading();
}
