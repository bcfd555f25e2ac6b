using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Files;

/// <summary>
/// Decodes a text file. One that is not Unicode is read as Windows-1252 if its text then looks Western, and otherwise
/// the user is asked.
/// </summary>
internal static partial class TextEncodings
{
    private const int SampleBytes = 24;
    private const string Western = "windows-1252";

    private static readonly OrderedDictionary<string, string> CodePages = new()
    {
        [Western] = "Western European",
        ["windows-1250"] = "Central European",
        ["windows-1254"] = "Turkish",
        ["windows-1251"] = "Cyrillic",
        ["macintosh"] = "Mac",
        ["ibm850"] = "MS-DOS",
        ["shift_jis"] = "Japanese",
        ["gb18030"] = "Chinese",
        ["euc-kr"] = "Korean",
    };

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
    public static string? Decode(ReadOnlyMemory<byte> bytes, ImportDiagnostics diagnostics)
    {
        Encoding? wide = TextDecoder.WideEncodingOf(bytes.Span);
        string unicode = wide?.WebName ?? "utf-8";
        if (TextDecoder.TryDecode(bytes, out ReadOnlyMemory<byte> utf8, out _))
        {
            diagnostics.Reading = diagnostics.Reading with { Encoding = unicode };
            return Unpadded(NotBinary(Encoding.UTF8.GetString(utf8.Span)));
        }

        if (wide is not null || bytes.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            throw new UnreadableException($"It begins as {unicode}, but is damaged or is not text.", FileKinds.SaveAs);
        }

        if (CodePageOf(bytes.Span, diagnostics) is not { } name)
        {
            return null;
        }

        diagnostics.Reading = diagnostics.Reading with { Encoding = name };
        return Unpadded(Read(bytes.Span, name));
    }

    private static string? CodePageOf(ReadOnlySpan<byte> bytes, ImportDiagnostics diagnostics)
    {
        Match foreign = NotWestern().Match(NotBinary(Read(bytes, Western)));
        int at = foreign.Success ? foreign.Index : bytes.IndexOfAnyExceptInRange((byte)0, (byte)127);
        byte[] sample = SampleAround(at, bytes);
        string? given = diagnostics.Options.Answers.GetValueOrDefault(QuestionTopic.Encoding);
        if (given is null && !foreign.Success)
        {
            diagnostics.Note(
                $"The file is not Unicode, and was read as Windows-1252, which gives {Quote(Read(sample, Western))}. "
                + "If that is wrong, name its encoding (--encoding).");
            return Western;
        }

        OrderedDictionary<string, string> offered = new(CodePages);
        if (given is not null && Named(given) is not null)
        {
            offered.TryAdd(given, "As given");
        }

        Utf8.ToUtf16(bytes, new char[bytes.Length], out int validBytes, out _, replaceInvalidSequences: false);
        int line = bytes[..Math.Max(at, validBytes)].Count((byte)'\n') + 1;
        return diagnostics.Ask(
            QuestionTopic.Encoding,
            new SheetPlace(Row: line),
            "The file is not Unicode, and does not say what its encoding is. Which of these reads right? "
            + "If none does, save it as UTF-8.",
            offered.Select(page => new QuestionChoice(page.Key, $"{page.Value}: {Quote(Read(sample, page.Key))}")));
    }

    /// <summary>A few bytes for the user to judge by, from no earlier than the cell and within its line.</summary>
    private static byte[] SampleAround(int at, ReadOnlySpan<byte> bytes)
    {
        int cellStart = bytes[..at].LastIndexOfAny(",;\t\r\n"u8) + 1;
        int start = Math.Max(cellStart, at - (SampleBytes / 2));
        ReadOnlySpan<byte> sample = bytes[start..Math.Min(bytes.Length, start + SampleBytes)];
        int lineEnd = sample.IndexOfAny("\r\n"u8);
        return [.. lineEnd < 0 ? sample : sample[..lineEnd]];
    }

    private static string Read(ReadOnlySpan<byte> bytes, string encoding) =>
        (Named(encoding) ?? Encoding.Latin1).GetString(bytes);

    // Zeros alone do not show a binary file, since old programs pad cells with them.
    private static string NotBinary(string text) =>
        text.Contains('\0', StringComparison.Ordinal) && text.AsSpan().ContainsAnyInRange('\x01', '\x08')
            ? throw new UnreadableException("It is neither text nor an .xlsx workbook.", FileKinds.SaveAs)
            : text;

    // Old programs end a file with Ctrl-Z, or pad it with zeros.
    private static string Unpadded(string text) => text.TrimEnd('\0', '\x1A');

    // A character that Western text seldom has, a run of accents, or a sign in the middle of a word.
    [GeneratedRegex(
        @"[^\x00-\x7F\u00A0€£¥°±µ×²®™©·–—‘’“”„…«»ßàáâãäåæçèéêëìíîïñòóôõöøùúûüœÀÁÂÄÅÆÇÈÉÊÍÑÓÖØÚÜ]"
        + "|[À-ÿ]{4}"
        + "|[a-z][€£¥°±²®™©„“”…«»][a-z]")]
    private static partial Regex NotWestern();
}
