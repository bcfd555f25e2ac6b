using Amsaa.Portfolios.Model;
using Fastenshtein;

namespace Amsaa.Portfolios.Text;

/// <summary>The fix for a name that is not known.</summary>
public static class Suggestions
{
    private const int MostListed = 10;
    private const int LongestCompared = 64;

    /// <summary>Offers the nearest of <paramref name="known"/> if there is one, and otherwise lists them.</summary>
    public static string For(string unknown, IReadOnlyCollection<string> known) => UnicodeForms.Explain(unknown, known) is { } otherForm ? otherForm
        : Nearest(unknown, known) is { } nearest ? $"Did you mean {UserText.Quote(nearest)}?"
        : $"Use one of {string.Join(", ", known.Take(MostListed).Select(UserText.Quote))}{(known.Count > MostListed ? ", …" : ".")}";

    /// <summary>The name that <paramref name="unknown"/> is likely a slip or a short form of.</summary>
    public static string For(IId unknown, IEnumerable<IId> known) =>
        For(unknown.Value, [.. known.Select(id => id.Value)]);

    public static string? Nearest(string unknown, IEnumerable<string> known)
    {
        string typed = unknown.Trim().ToUpperInvariant();
        if (typed.Length > LongestCompared)
        {
            return null;
        }

        var distance = new Levenshtein(typed);
        return known
            .Where(name => name.Length <= LongestCompared)
            .Select(name => (Name: name, Edits: distance.DistanceFrom(name.ToUpperInvariant())))
            .Where(match => match.Edits <= (typed.Length + 2) / 3 || (typed.Length >= 3 && match.Name.StartsWith(typed, StringComparison.OrdinalIgnoreCase)))
            .OrderBy(match => match.Edits)
            .Select(match => match.Name)
            .FirstOrDefault();
    }
}
