using System.Globalization;
using System.Text;

namespace Amsaa.Import.Cells;

/// <summary>Compares words as people mean them, and the same way in every culture.</summary>
internal static class WordMatching
{
    // The program runs without ICU, so it cannot take accents off by normalising. The dotted and dotless I are Turkish.
    private const string Accented = "İıàáâãäåçèéêëìíîïñòóôõöøùúûüğşł", Unaccented = "iiaaaaaaceeeeiiiinoooooouuuugsl";

    /// <summary>Trims, turns each run of spaces of any kind or line breaks into one space, and drops invisible marks.</summary>
    public static string Tidy(string text)
    {
        var tidy = new StringBuilder(text.Length);
        foreach (Rune letter in text.EnumerateRunes())
        {
            if (Rune.IsWhiteSpace(letter))
            {
                tidy.Append(tidy.Length == 0 || tidy[^1] == ' ' ? "" : " ");
            }
            else if (letter.Value is not (0 or 0xAD or 0x200B or 0x200E or 0x200F or (>= 0x202A and <= 0x202E) or 0x2060 or 0xFEFF))
            {
                _ = letter.IsBmp ? tidy.Append((char)letter.Value) : tidy.Append(letter.ToString());
            }
        }

        return tidy.ToString().TrimEnd();
    }

    /// <summary>In lower case with no accents or punctuation. A currency or per cent sign is a word.</summary>
    public static string[] Words(string text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (char letter in Folded(text))
        {
            _ = letter == '%' || IsCurrencySign(letter) ? plain.Append(' ').Append(letter).Append(' ') : plain.Append(char.IsLetterOrDigit(letter) ? letter : ' ');
        }

        return plain.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    public static string Key(string text) => string.Concat(Words(text));

    /// <summary>The same for names that differ only by a slip. It keeps the punctuation that tells CD8+ from CD8-.</summary>
    public static string Likeness(string name) => string.Concat(Folded(name).Where(letter => letter != ' ')).TrimEnd('.');

    public static bool Same(string one, string other) => one == other || (Key(one) is { Length: > 0 } key && key == Key(other));

    /// <summary>Turns the full-width digits and signs of East Asian keyboards into plain ones.</summary>
    public static string Narrow(string text) =>
        text.AsSpan().ContainsAnyInRange('！', '～') ? string.Concat(text.Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter)) : text;

    public static bool IsCurrencySign(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;

    // Only the marks that go with Latin letters are dropped. In other scripts a mark may be the vowel.
    private static IEnumerable<char> Folded(string text) => Narrow(text).Where(letter => letter is < '\u0300' or > '\u036F').Select(char.ToLowerInvariant)
        .Select(letter => Accented.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var accent ? Unaccented[accent] : letter);
}
