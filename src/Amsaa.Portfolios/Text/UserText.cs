using System.Globalization;
using System.Text;
using Amsaa.Portfolios.Model;

namespace Amsaa.Portfolios.Text;

/// <summary>Makes text that a user wrote safe to put in a message, a log line or a terminal.</summary>
public static class UserText
{
    private const int LongestQuote = 80;

    /// <summary>Printable, in quotes, and cut short if it is long.</summary>
    public static string Quote(string text) => $"\"{Clip(text)}\"";

    public static string Quote(IId id) => Quote(id.Value);

    /// <summary>Printable, and cut short if it is long.</summary>
    public static string Clip(string text) => text.Length <= LongestQuote
        ? Printable(text)
        : Printable(text[..(char.IsLowSurrogate(text[LongestQuote]) ? LongestQuote - 1 : LongestQuote)]) + "…";

    /// <summary>Escapes the characters that would move a terminal's cursor, break a line or reverse text.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            if (char.IsControl(letter) || IsLayoutControl(letter))
            {
                printable.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:X4}");
            }
            else
            {
                printable.Append(letter);
            }
        }

        return printable.ToString();
    }

    // Line separators, the controls of text direction, and spaces with no width.
    private static bool IsLayoutControl(char letter) =>
        letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or '\u200B' or '\uFEFF';
}
