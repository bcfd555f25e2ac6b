using System.Text;
using System.Text.Json;
using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Json;

/// <summary>Says why a text is not JSON, in words for the person who typed it.</summary>
public static class SyntaxProblem
{
    private const int ExcerptBytes = 24;

    public static InputProblem Describe(JsonException error, ReadOnlySpan<byte> utf8)
    {
        if (utf8.Trim(" \t\r\n"u8).IsEmpty)
        {
            return new InputProblem(
                "portfolio", "It is empty.", "Write a JSON object with \"name\", \"labs\" and \"projects\".");
        }

        int line = (int)(error.LineNumber ?? 0);
        ReadOnlySpan<byte> rest = utf8;
        for (int skipped = 0; skipped < line; skipped++)
        {
            rest = rest[(rest.IndexOf((byte)'\n') + 1)..];
        }

        int offset = (int)Math.Min(error.BytePositionInLine ?? 0, rest.Length);
        string place = $"column {Encoding.UTF8.GetCharCount(rest[..offset]) + 1}";
        rest = rest[offset..];
        if (rest.Trim(" \t\r\n"u8).IsEmpty)
        {
            const string Fix = "Close every quote, bracket and brace, or check that the file was not cut short.";
            return new InputProblem(place, "The JSON stops before it is complete.", Fix, line + 1);
        }

        string excerpt = Encoding.UTF8.GetString(rest[..Math.Min(rest.Length, ExcerptBytes)]).TrimEnd('\uFFFD');
        string restOfLine = excerpt.Split('\r', '\n')[0];
        string at = restOfLine.Length == 0 ? "the end of the line" : UserText.Quote(restOfLine);
        return new InputProblem(place, $"This is not valid JSON, at {at}.", FixFor(excerpt), line + 1);
    }

    private static string FixFor(string excerpt) => excerpt switch
    {
        ['\'' or '“' or '”' or '„' or '‘', ..] => "Put text and field names in straight double quotes.",
        ['N', 'a', 'N', ..] or ['I', 'n', 'f', ..] => "Write a finite number.",
        ['T' or 'F', ..] when StartsWithBoolean(excerpt) => "Write true and false in lower case.",
        ['`', ..] => "Remove the Markdown fence around the JSON.",
        ['%', ..] => "Write a share as a number from 0 to 1, such as 0.7 for 70%.",
        [>= '0' and <= '9' or '.', ..] =>
            "Write numbers like 0.5 or 1250.5, with a decimal point and no separators, and put a comma between values.",
        ['\u00A0', ..] => "Replace the no-break space with an ordinary space.",
        _ => "Look for a missing comma, quote or bracket here or just before.",
    };

    private static bool StartsWithBoolean(string text) =>
        text.StartsWith("true", StringComparison.OrdinalIgnoreCase)
        || text.StartsWith("false", StringComparison.OrdinalIgnoreCase);
}
