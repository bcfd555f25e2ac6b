using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Unicode;

namespace Amsaa.Portfolios.Text;

/// <summary>Turns JSON as editors and other systems save it into UTF-8 with no byte-order mark.</summary>
public static class TextDecoder
{
    /// <summary>
    /// Reads UTF-8, UTF-16 and UTF-32, marked or not. A legacy code page is refused, since nothing says which it is.
    /// </summary>
    public static bool TryDecode(
        ReadOnlyMemory<byte> bytes, out ReadOnlyMemory<byte> utf8, [NotNullWhen(false)] out InputProblem? problem)
    {
        const string Fix = "Save it as UTF-8.";
        problem = null;
        utf8 = bytes;
        if (WideEncodingOf(bytes.Span) is { } wide)
        {
            try
            {
                utf8 = Encoding.UTF8.GetBytes(wide.GetString(bytes.Span));
            }
            catch (DecoderFallbackException)
            {
                string name = wide.WebName.ToUpperInvariant();
                problem = new InputProblem("text", $"It begins as {name}, but is damaged or is not text.", Fix);
                return false;
            }
        }

        // A file that passed through two tools can carry two marks.
        while (utf8.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            utf8 = utf8[Encoding.UTF8.Preamble.Length..];
        }

        if (!Utf8.IsValid(utf8.Span))
        {
            Utf8.ToUtf16(utf8.Span, new char[utf8.Length], out int valid, out _, replaceInvalidSequences: false);
            string cause = $"The byte 0x{utf8.Span[valid]:X2} is not UTF-8. "
                + "The text may be in a legacy encoding such as Windows-1252.";
            problem = new InputProblem("text", cause, Fix, utf8.Span[..valid].Count((byte)'\n') + 1);
        }

        return problem is null;
    }

    // JSON begins with an ASCII character, so the zero bytes around it give an unmarked encoding away.
    public static Encoding? WideEncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => StrictUtf32(bigEndian: false),
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => StrictUtf32(bigEndian: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => StrictUtf16(bigEndian: false),
        [0xFE, 0xFF, ..] or [0, not 0, ..] => StrictUtf16(bigEndian: true),
        _ => null,
    };

    private static UTF32Encoding StrictUtf32(bool bigEndian) =>
        new(bigEndian, byteOrderMark: false, throwOnInvalidCharacters: true);

    private static UnicodeEncoding StrictUtf16(bool bigEndian) =>
        new(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true);
}
