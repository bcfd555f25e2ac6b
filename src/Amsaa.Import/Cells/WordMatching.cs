using System.Globalization;
using System.Text;

namespace Amsaa.Import.Cells;

/// <summary>Compares words as people mean them, and the same way in every culture.</summary>
internal static class WordMatching
{
    // The program runs without ICU, so it cannot take accents off by normalising. The dotted and dotless I are Turkish.
    private const string Accented = "İıàáâãäåçèéêëìíîïñòóôõöøùúûüğşł";
    private const string Unaccented = "iiaaaaaaceeeeiiiinoooooouuuugsl";

    /// <summary>Trims, turns each run of white space into one space, and drops invisible characters.</summary>
    public static string Tidy(string text)
    {
        var tidy = new StringBuilder(text.Length);
        Span<char> buffer = stackalloc char[2];
        foreach (Rune letter in text.EnumerateRunes())
        {
            if (Rune.IsWhiteSpace(letter))
            {
                tidy.Append(tidy.Length == 0 || tidy[^1] == ' ' ? "" : " ");
            }
            else if (!IsInvisible(letter))
            {
                tidy.Append(buffer[..letter.EncodeToUtf16(buffer)]);
            }
        }

        return tidy.ToString().TrimEnd();
    }

    /// <summary>In lower case with no accents or punctuation. A currency or per cent sign is a word.</summary>
    public static string[] Words(string text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (char letter in Simplified(text))
        {
            if (letter == '%' || IsCurrencySign(letter))
            {
                plain.Append(' ').Append(letter).Append(' ');
            }
            else
            {
                plain.Append(char.IsLetterOrDigit(letter) ? letter : ' ');
            }
        }

        return plain.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>The words run together, for looking up.</summary>
    public static string Key(string text) => string.Concat(Words(text));

    /// <summary>Without case, accents, spaces or a full stop. It keeps the signs that tell CD8+ from CD8-.</summary>
    public static string LooseName(string name) =>
        string.Concat(Simplified(name).Where(letter => letter != ' ')).TrimEnd('.');

    public static bool Same(string one, string other) =>
        one == other || (Key(one) is { Length: > 0 } key && key == Key(other));

    /// <summary>Turns the full-width digits and signs of East Asian keyboards into plain ones.</summary>
    public static string Narrow(string text) =>
        text.AsSpan().ContainsAnyInRange('！', '～') ? string.Concat(text.Select(Narrow)) : text;

    public static bool IsCurrencySign(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;

    private static char Narrow(char letter) => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    // Zero, the soft hyphen, spaces with no width, and the controls of text direction.
    private static bool IsInvisible(Rune letter) =>
        letter.Value is 0 or 0xAD or 0x200B or 0x200E or 0x200F or (>= 0x202A and <= 0x202E) or 0x2060 or 0xFEFF;

    // Only the combining marks of Latin letters are dropped. In other scripts a mark may be the vowel.
    private static IEnumerable<char> Simplified(string text) => Narrow(text)
        .Where(letter => letter is < '\u0300' or > '\u036F')
        .Select(char.ToLowerInvariant)
        .Select(WithoutAccent);

    private static char WithoutAccent(char letter)
    {
        int index = Accented.IndexOf(letter, StringComparison.Ordinal);
        return index < 0 ? letter : Unaccented[index];
    }
}
