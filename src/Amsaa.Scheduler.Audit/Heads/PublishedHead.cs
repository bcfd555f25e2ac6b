using System.Text;
using System.Text.Json;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Heads;

/// <summary>Where a log ended at some moment, kept outside the store. docs/verify.md describes its forms, which can never change.</summary>
/// <param name="Signature">In base 64.</param>
public sealed record PublishedHead(string Portfolio, long Version, string Hash, string PublishedAt, string? Signature = null)
{
    /// <summary>Null for the head of a line that cannot be read.</summary>
    public static IEnumerable<(long Line, PublishedHead? Head, string? Fault)> AllIn(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        foreach ((long number, ReadOnlyMemory<byte> text) in TextLines.Of(file))
        {
            (PublishedHead? head, string? fault) = Read(text);
            yield return (number, head, fault);
        }
    }

    /// <summary>The portfolio comes last, since only it can hold a space.</summary>
    public byte[] SignedText() => Encoding.UTF8.GetBytes(FormattableString.Invariant($"amsaa-head {Version} {Hash} {PublishedAt} {Portfolio}"));

    public string Line() => JsonSerializer.Serialize(this, WireJson.Options) + "\n";

    private static (PublishedHead?, string?) Read(ReadOnlyMemory<byte> text)
    {
        try
        {
            return (JsonLine.Read(text, Read), null);
        }
        catch (InvalidDataException error)
        {
            return (null, error.Message);
        }
    }

    private static PublishedHead Read(JsonElement line) => new(
        line.Text("portfolio"),
        line.Whole("version") is > 0 and var version ? version : throw new InvalidDataException("its version is below 1"),
        line.Text("hash") is { Length: 64 } hash && hash.All(char.IsAsciiHexDigitLower) ? hash : throw new InvalidDataException("its hash is not 64 lower-case hex digits"),
        StoredTime.Write(line.Time("publishedAt")),
        line.TryGetProperty("signature", out JsonElement signature) && signature.ValueKind != JsonValueKind.Null ? line.Text("signature") : null);
}
