using System.Globalization;
using System.Text;

namespace Amsaa.Portfolios.Text;

/// <summary>
/// Explains ids that look the same but are not: "ö" may be one character, or "o" and a combining mark. The program
/// runs without ICU, so it cannot normalise text, and only recognises the pattern.
/// </summary>
public static class UnicodeForms
{
    /// <summary>Null unless a known id seems to be the unknown one in another normal form.</summary>
    public static string? Explain(string unknown, IEnumerable<string> known)
    {
        bool IsOtherForm(string id) => id != unknown && LookAlike(unknown, id);
        if (Ascii.IsValid(unknown) || known.FirstOrDefault(IsOtherForm) is not { } meant)
        {
            return null;
        }

        return $"It seems to be {UserText.Quote(meant)} in another Unicode normal form, and ids are compared exactly: "
            + $"write {Escaped(meant)}, not {Escaped(unknown)}.";
    }

    private static bool LookAlike(ReadOnlySpan<char> one, ReadOnlySpan<char> other)
    {
        while (!one.IsEmpty && !other.IsEmpty)
        {
            ReadOnlySpan<char> letter = one[..StringInfo.GetNextTextElementLength(one)];
            ReadOnlySpan<char> otherLetter = other[..StringInfo.GetNextTextElementLength(other)];
            bool mayBeTwoForms =
                letter.Length != otherLetter.Length && !Ascii.IsValid(letter) && !Ascii.IsValid(otherLetter);
            if (!letter.SequenceEqual(otherLetter) && !mayBeTwoForms)
            {
                return false;
            }

            one = one[letter.Length..];
            other = other[otherLetter.Length..];
        }

        return one.IsEmpty && other.IsEmpty;
    }

    private static string Escaped(string id) => $"\"{string.Concat(UserText.Clip(id).Select(Escaped))}\"";

    private static string Escaped(char letter) => char.IsAscii(letter) ? letter.ToString() : $"\\u{(int)letter:X4}";
}
