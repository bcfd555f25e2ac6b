using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Files;

/// <summary>Decodes a text file. Unicode shows itself. A legacy code page is taken for Windows-1252 only if the text then looks Western.</summary>
internal static partial class TextEncodings
{
    private const int SampleBytes = 24;

    private static readonly (string Name, string UsedFor)[] CodePages =
    [
        ("windows-1252", "Western European"), ("windows-1250", "Central European"), ("windows-1254", "Turkish"), ("windows-1251", "Cyrillic"), ("macintosh", "Mac"),
        ("ibm850", "MS-DOS"), ("shift_jis", "Japanese"), ("gb18030", "Chinese"), ("euc-kr", "Korean"),
    ];

    public static Encoding? Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>Null while the encoding is an open question.</summary>
    public static string? Decode(ReadOnlyMemory<byte> bytes, ImportDiagnostics findings)
    {
        Encoding? wide = TextDecoder.WideEncodingOf(bytes.Span);
        if (TextDecoder.TryDecode(bytes, out ReadOnlyMemory<byte> utf8, out _))
        {
            findings.Reading = findings.Reading with { Encoding = wide?.WebName ?? "utf-8" };
            return AsText(Encoding.UTF8.GetString(utf8.Span));
        }

        if (wide is not null || bytes.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            throw new UnreadableException($"It begins as {wide?.WebName ?? "utf-8"}, but is damaged or is not text.", FileKinds.SaveAs);
        }

        string western = AsText(Read(bytes.Span, CodePages[0].Name));
        if (CodePageOf(bytes.Span, western, findings) is not { } name)
        {
            return null;
        }

        findings.Reading = findings.Reading with { Encoding = name };
        return Read(bytes.Span, name).TrimEnd('\0', '\x1A');
    }

    private static string? CodePageOf(ReadOnlySpan<byte> bytes, string western, ImportDiagnostics findings)
    {
        Match odd = NotWestern().Match(western);
        int at = odd.Success ? odd.Index : bytes.IndexOfAnyExceptInRange((byte)0, (byte)127);
        int from = Math.Max(bytes[..at].LastIndexOfAny(",;\t\r\n"u8) + 1, at - (SampleBytes / 2));
        byte[] sample = [.. bytes[from..Math.Min(bytes.Length, from + SampleBytes)].ToArray().TakeWhile(letter => letter is not ((byte)'\r' or (byte)'\n'))];
        string? given = findings.Options.Answers.GetValueOrDefault(QuestionTopic.Encoding);
        if (given is null && !odd.Success)
        {
            findings.Note($"The file is not Unicode, and was read as Windows-1252, which gives {Quote(Read(sample, CodePages[0].Name))}. If that is wrong, name its encoding (--encoding).");
            return CodePages[0].Name;
        }

        (string Name, string UsedFor)[] pages = given is null || Named(given) is null || CodePages.Any(page => page.Name == given) ? CodePages : [.. CodePages, (given, "As given")];
        Utf8.ToUtf16(bytes, new char[bytes.Length], out int valid, out _, replaceInvalidSequences: false);
        return findings.Ask(
            QuestionTopic.Encoding,
            new SheetPlace(Row: bytes[..Math.Max(at, valid)].Count((byte)'\n') + 1),
            "The file is not Unicode, and does not say what its encoding is. Which of these reads right? If none does, save it as UTF-8.",
            pages.Select(page => new QuestionChoice(page.Name, $"{page.UsedFor}: {Quote(Read(sample, page.Name))}")));
    }

    private static string Read(ReadOnlySpan<byte> bytes, string encoding) => (Named(encoding) ?? Encoding.Latin1).GetString(bytes);

    // Old programs end a file with Ctrl-Z, and pad it or its cells with zeros.
    private static string AsText(string decoded) => decoded.Contains('\0', StringComparison.Ordinal) && decoded.AsSpan().ContainsAnyInRange('\x01', '\x08')
        ? throw new UnreadableException("It is neither text nor an .xlsx workbook.", FileKinds.SaveAs)
        : decoded.TrimEnd('\0', '\x1A');

    // A character that Western text seldom has, a run of accents, or a sign in the middle of a word.
    [GeneratedRegex(@"[^\x00-\x7F\u00A0€£¥°±µ×²®™©·–—‘’“”„…«»ßàáâãäåæçèéêëìíîïñòóôõöøùúûüœÀÁÂÄÅÆÇÈÉÊÍÑÓÖØÚÜ]|[À-ÿ]{4}|[a-z][€£¥°±²®™©„“”…«»][a-z]")]
    private static partial Regex NotWestern();
}
