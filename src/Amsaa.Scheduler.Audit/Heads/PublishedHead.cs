using System.Text;
using System.Text.Json;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Heads;

/// <summary>Where a log ended at some moment, kept outside the store. Its form (docs/verify.md) is fixed.</summary>
/// <param name="Signature">In base 64.</param>
public sealed record PublishedHead(
    string Portfolio, long Version, string Hash, string PublishedAt, string? Signature = null)
{
    public string Line() => JsonSerializer.Serialize(this, WireJson.Options) + "\n";

    internal static IEnumerable<HeadLine> AllIn(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        foreach ((long number, ReadOnlyMemory<byte> text) in TextLines.Of(file))
        {
            yield return ReadLine(number, text);
        }
    }

    /// <summary>The portfolio comes last, since only it can hold a space.</summary>
    internal byte[] SignedText() =>
        Encoding.UTF8.GetBytes(FormattableString.Invariant($"amsaa-head {Version} {Hash} {PublishedAt} {Portfolio}"));

    private static HeadLine ReadLine(long number, ReadOnlyMemory<byte> text)
    {
        try
        {
            return new HeadLine(number, JsonLine.Read(text, HeadIn), Fault: null);
        }
        catch (InvalidDataException error)
        {
            return new HeadLine(number, Head: null, error.Message);
        }
    }

    private static PublishedHead HeadIn(JsonElement line)
    {
        string portfolio = line.Text("portfolio");
        long version = line.Whole("version");
        if (version < 1)
        {
            throw new InvalidDataException("its version is below 1");
        }

        string hash = line.Text("hash");
        if (hash.Length != 64 || !hash.All(char.IsAsciiHexDigitLower))
        {
            throw new InvalidDataException("its hash is not 64 lower-case hex digits");
        }

        string publishedAt = StoredTime.Write(line.Time("publishedAt"));
        bool isSigned = line.TryGetProperty("signature", out JsonElement signature)
            && signature.ValueKind != JsonValueKind.Null;
        return new PublishedHead(portfolio, version, hash, publishedAt, isSigned ? line.Text("signature") : null);
    }
}

/// <summary>A line of a file of heads: a head, or why it is not one.</summary>
internal readonly record struct HeadLine(long Number, PublishedHead? Head, string? Fault);
