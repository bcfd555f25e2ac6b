using System.Globalization;
using System.Text;

namespace Amsaa.Portfolios.Text;

/// <summary>
/// Explains ids that look the same but are not: "ö" may be one character, or "o" and a mark. The program runs without ICU,
/// so it cannot normalise text, and only recognises the pattern.
/// </summary>
public static class UnicodeForms
{
    /// <summary>Null unless one of <paramref name="known"/> seems to be <paramref name="unknown"/> in another normal form.</summary>
    public static string? Explain(string unknown, IEnumerable<string> known) =>
        !Ascii.IsValid(unknown) && known.FirstOrDefault(name => name != unknown && LookAlike(unknown, name)) is { } twin
            ? $"It seems to be {UserText.Quote(twin)} in another Unicode normal form, and ids are compared exactly: write {Spelled(twin)}, not {Spelled(unknown)}."
            : null;

    private static bool LookAlike(ReadOnlySpan<char> one, ReadOnlySpan<char> other)
    {
        while (!one.IsEmpty && !other.IsEmpty)
        {
            ReadOnlySpan<char> a = one[..StringInfo.GetNextTextElementLength(one)], b = other[..StringInfo.GetNextTextElementLength(other)];
            if (!a.SequenceEqual(b) && (a.Length == b.Length || Ascii.IsValid(a) || Ascii.IsValid(b)))
            {
                return false;
            }

            one = one[a.Length..];
            other = other[b.Length..];
        }

        return one.IsEmpty && other.IsEmpty;
    }

    private static string Spelled(string id) =>
        $"\"{string.Concat(UserText.Clip(id).Select(letter => char.IsAscii(letter) ? letter.ToString() : $"\\u{(int)letter:X4}"))}\"";
}
