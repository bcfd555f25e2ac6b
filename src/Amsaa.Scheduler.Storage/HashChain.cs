using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Amsaa.Scheduler.Storage;

/// <summary>The end of a log, as far as it is checked. The hash can never change: see docs/events.md.</summary>
public sealed record HashChain(long Version, string Hash)
{
    // A netstring adds up to ten digits, a colon and a comma.
    private const int LongestFraming = 12;
    private const int MostOnStack = 8192;

    public static HashChain Empty { get; } = new(0, new string('0', 64));

    /// <summary>Gives the next event its hash.</summary>
    public StoredEvent Seal(StoredEvent next) => next with { Hash = HashOf(next) };

    /// <exception cref="LogDamagedException">The event is not the one that was stored after this point.</exception>
    public HashChain Follow(StoredEvent next) => FaultIn(next) is { } fault
        ? throw new LogDamagedException(Version + 1, fault)
        : new HashChain(next.Version, next.Hash);

    /// <summary>Null when the event is the one that was stored after this point.</summary>
    public string? FaultIn(StoredEvent next)
    {
        if (next.Version > Version + 1)
        {
            return "the event is missing";
        }

        if (next.Version <= Version)
        {
            return $"an event numbered {next.Version} is in its place";
        }

        return next.Hash == HashOf(next) ? null : "the event does not match its hash";
    }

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
        int capacity = 0;
        foreach (string field in fields)
        {
            capacity += Encoding.UTF8.GetByteCount(field) + LongestFraming;
        }

        // Each field is a netstring, so that no text can pass from one field to the next unnoticed.
        Span<byte> netstrings = capacity <= MostOnStack ? stackalloc byte[capacity] : new byte[capacity];
        int length = 0;
        foreach (string field in fields)
        {
            int fieldBytes = Encoding.UTF8.GetByteCount(field);
            fieldBytes.TryFormat(netstrings[length..], out int digits, provider: CultureInfo.InvariantCulture);
            length += digits;
            netstrings[length++] = (byte)':';
            length += Encoding.UTF8.GetBytes(field, netstrings[length..]);
            netstrings[length++] = (byte)',';
        }

        return Convert.ToHexStringLower(SHA256.HashData(netstrings[..length]));
    }
}
