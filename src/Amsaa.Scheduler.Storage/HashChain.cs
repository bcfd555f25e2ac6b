using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Amsaa.Scheduler.Storage;

/// <summary>The end of a log that has been checked so far. docs/events.md describes the hash, which can never change.</summary>
public sealed record HashChain(long Version, string Hash)
{
    private const int LongestFraming = 12, MostOnStack = 8192;

    public static HashChain Empty { get; } = new(0, new string('0', 64));

    /// <summary>Gives the next event its hash.</summary>
    public StoredEvent Seal(StoredEvent next) => next with { Hash = HashOf(next) };

    /// <exception cref="LogDamagedException">The event is not the one that was stored after this point.</exception>
    public HashChain Follow(StoredEvent next) => FaultIn(next) is { } fault ? throw new LogDamagedException(Version + 1, fault) : new HashChain(next.Version, next.Hash);

    /// <summary>Null when the event is the one that was stored after this point.</summary>
    public string? FaultIn(StoredEvent next) =>
        next.Version > Version + 1 ? "the event is missing"
        : next.Version <= Version ? $"an event numbered {next.Version} is in its place"
        : next.Hash != HashOf(next) ? "the event does not match its hash"
        : null;

    private string HashOf(StoredEvent next)
    {
        ReadOnlySpan<string> fields =
        [
            Hash,
            next.Portfolio,
            next.Version.ToString(CultureInfo.InvariantCulture),
            next.Type,
            next.Format.ToString(CultureInfo.InvariantCulture),
            next.Actor,
            StoredTime.Write(next.OccurredAt),
            StoredTime.Write(next.RecordedAt),
            next.Trace,
            next.Data,
        ];
        int room = 0;
        foreach (string field in fields)
        {
            room += Encoding.UTF8.GetByteCount(field) + LongestFraming;
        }

        // Each field is a netstring, so that no text can pass from one field to the next unnoticed.
        Span<byte> netstrings = room <= MostOnStack ? stackalloc byte[room] : new byte[room];
        int length = 0;
        foreach (string field in fields)
        {
            Encoding.UTF8.GetByteCount(field).TryFormat(netstrings[length..], out int digits, provider: CultureInfo.InvariantCulture);
            length += digits;
            netstrings[length++] = (byte)':';
            length += Encoding.UTF8.GetBytes(field, netstrings[length..]);
            netstrings[length++] = (byte)',';
        }

        return Convert.ToHexStringLower(SHA256.HashData(netstrings[..length]));
    }
}
