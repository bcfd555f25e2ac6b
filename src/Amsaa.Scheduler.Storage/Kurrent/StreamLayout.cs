using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using Amsaa.Scheduler.Storage.Kurrent.Client;

namespace Amsaa.Scheduler.Storage.Kurrent;

/// <summary>How logs are laid out in streams. docs/stores.md describes it, and it can never change.</summary>
/// <param name="prefix">Tests that share a server each have their own.</param>
public sealed class StreamLayout(string prefix = "amsaa")
{
    /// <summary>Just under the server's default limit of 1 MiB.</summary>
    public const int LargestAppendBytes = 1_000_000;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public string Catalogue => $"{prefix}.portfolios";

    private string DataPrefix => $"{prefix}.data-";

    public string LogOf(string portfolio) => $"{prefix}.log-{Uri.EscapeDataString(portfolio)}";

    public static StreamEvent Listing(string portfolio) => new("portfolio-listed", JsonSerializer.SerializeToUtf8Bytes(new Listed(portfolio), Json));

    /// <summary>Null for an entry that is not ours.</summary>
    public static string? PortfolioIn(StreamEvent listing) => Parse<Listed>(listing.Data)?.Portfolio;

    /// <summary>One append has to hold the whole batch, to be atomic. Until it can, the largest events' data moves to streams of its own.</summary>
    public (StreamEvent[] Log, List<(string Stream, StreamEvent[] Parts)> Data) Pack(IReadOnlyList<StoredEvent> events)
    {
        StreamEvent[] log = [.. events.Select(e => new StreamEvent(e.Type, Encoding.UTF8.GetBytes(e.Data), MetadataOf(e, null)))];
        List<(string, StreamEvent[])> data = [];
        long size = log.Sum(entry => entry.Size);
        foreach (int i in Enumerable.Range(0, log.Length).OrderByDescending(i => log[i].Data.Length).TakeWhile(_ => size > LargestAppendBytes))
        {
            // A new stream for each try, so that racing writers never meet and a killed one leaves nothing that is read.
            string stream = DataPrefix + Guid.NewGuid().ToString("N");
            data.Add((stream, [.. Parts(log[i].Data)]));
            size -= log[i].Size;
            log[i] = new StreamEvent(events[i].Type, "{}"u8.ToArray(), MetadataOf(events[i], stream));
            size += log[i].Size;
        }

        return size <= LargestAppendBytes ? (log, data) : throw new ArgumentException($"{events.Count} events are too many for one append.", nameof(events));
    }

    /// <returns>The event without its data, and the stream that holds the data if the entry does not.</returns>
    public (StoredEvent Event, string? DataStream) Unpack(string portfolio, long version, StreamEvent entry) =>
        Parse<Envelope>(entry.Metadata) is { } envelope
        && StoredTime.TryRead(envelope.OccurredAt, out DateTimeOffset occurredAt)
        && StoredTime.TryRead(envelope.RecordedAt, out DateTimeOffset recordedAt)
        && envelope.DataStream?.StartsWith(DataPrefix, StringComparison.Ordinal) != false
            ? (new StoredEvent
            {
                Portfolio = portfolio,
                Version = version,
                Type = entry.Type,
                Format = envelope.Format,
                Actor = envelope.Actor,
                OccurredAt = occurredAt,
                RecordedAt = recordedAt,
                Trace = envelope.Trace,
                Data = "",
                Hash = envelope.Hash,
            }, envelope.DataStream)
            : throw new LogDamagedException(version, "the event's metadata is not in its stored form");

    public static string TextOf(ReadOnlySpan<byte> data, long version) =>
        Utf8.IsValid(data) ? Encoding.UTF8.GetString(data) : throw new LogDamagedException(version, "the event's data is not UTF-8");

    /// <summary>A soft delete leaves only this trace, in the stream's metadata.</summary>
    public static bool ShowsDeletion(StreamEvent streamMetadata) => Parse<StreamSettings>(streamMetadata.Data)?.TruncateBefore > 0;

    private static IEnumerable<StreamEvent> Parts(ReadOnlyMemory<byte> data)
    {
        for (int start = 0; start == 0 || start < data.Length; start += LargestAppendBytes)
        {
            yield return new StreamEvent("data-part", data.Slice(start, Math.Min(LargestAppendBytes, data.Length - start)), IsJson: false);
        }
    }

    private static byte[] MetadataOf(StoredEvent e, string? dataStream) => JsonSerializer.SerializeToUtf8Bytes(
        new Envelope(e.Format, e.Actor, StoredTime.Write(e.OccurredAt), StoredTime.Write(e.RecordedAt), e.Trace, e.Hash, dataStream), Json);

    private static T? Parse<T>(ReadOnlyMemory<byte> json)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json.Span, Json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Envelope(int Format, string Actor, string OccurredAt, string RecordedAt, string Trace, string Hash, string? DataStream = null);

    private sealed record Listed(string Portfolio);

    private sealed record StreamSettings([property: JsonPropertyName("$tb")] long? TruncateBefore = null);
}
