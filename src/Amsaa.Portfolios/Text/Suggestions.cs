using Amsaa.Portfolios.Model;
using Fastenshtein;

namespace Amsaa.Portfolios.Text;

/// <summary>The fix for a name that is not known.</summary>
public static class Suggestions
{
    private const int MostListed = 10;
    private const int LongestCompared = 64;

    /// <summary>Offers the nearest of <paramref name="known"/> if there is one, and otherwise lists them.</summary>
    public static string For(string unknown, IReadOnlyCollection<string> known)
    {
        if (UnicodeForms.Explain(unknown, known) is { } otherForm)
        {
            return otherForm;
        }

        if (Nearest(unknown, known) is { } nearest)
        {
            return $"Did you mean {UserText.Quote(nearest)}?";
        }

        string listed = string.Join(", ", known.Take(MostListed).Select(UserText.Quote));
        return known.Count > MostListed ? $"Use one of {listed}, …" : $"Use one of {listed}.";
    }

    public static string For(IId unknown, IEnumerable<IId> known) =>
        For(unknown.Value, [.. known.Select(id => id.Value)]);

    /// <summary>The name that <paramref name="unknown"/> is likely a misspelling or a short form of.</summary>
    public static string? Nearest(string unknown, IEnumerable<string> known)
    {
        string typed = unknown.Trim().ToUpperInvariant();
        if (typed.Length > LongestCompared)
        {
            return null;
        }

        var distance = new Levenshtein(typed);
        int mostEdits = (typed.Length + 2) / 3;
        bool IsShortFor(string name) => typed.Length >= 3 && name.StartsWith(typed, StringComparison.OrdinalIgnoreCase);
        return known
            .Where(name => name.Length <= LongestCompared)
            .Select(name => (Name: name, Edits: distance.DistanceFrom(name.ToUpperInvariant())))
            .Where(match => match.Edits <= mostEdits || IsShortFor(match.Name))
            .OrderBy(match => match.Edits)
            .Select(match => match.Name)
            .FirstOrDefault();
    }
}
