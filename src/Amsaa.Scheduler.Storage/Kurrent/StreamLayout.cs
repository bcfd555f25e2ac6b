using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using Amsaa.Scheduler.Storage.Kurrent.Client;

namespace Amsaa.Scheduler.Storage.Kurrent;

/// <summary>How logs are laid out in streams. docs/stores.md describes it, and it can never change.</summary>
/// <param name="prefix">Tests that share a server each have their own.</param>
internal sealed class StreamLayout(string prefix = "amsaa")
{
    /// <summary>Just under the server's default limit of 1 MiB.</summary>
    private const int LargestAppendBytes = 1_000_000;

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

    public static StreamEvent Listing(string portfolio) =>
        new("portfolio-listed", JsonSerializer.SerializeToUtf8Bytes(new Listed(portfolio), Json));

    /// <summary>Null for an entry that is not ours.</summary>
    public static string? PortfolioIn(StreamEvent listing) => Parse<Listed>(listing.Data)?.Portfolio;

    /// <summary>
    /// A batch is atomic only if one append holds it all. Until it fits, the largest events' data is moved out.
    /// </summary>
    public (StreamEvent[] Log, List<DataStream> Data) Pack(IReadOnlyList<StoredEvent> events)
    {
        StreamEvent[] log = [.. events.Select(stored => EntryOf(stored, stored.Data, dataStream: null))];
        List<DataStream> moved = [];
        long size = log.Sum(entry => entry.Size);
        foreach (int index in Enumerable.Range(0, log.Length).OrderByDescending(index => log[index].Data.Length))
        {
            if (size <= LargestAppendBytes)
            {
                break;
            }

            // A new stream for each try, so that racing writers never meet, and what a killed one left is never read.
            StreamEvent large = log[index];
            var data = new DataStream(DataPrefix + Guid.NewGuid().ToString("N"), [.. Parts(large.Data)]);
            moved.Add(data);
            log[index] = EntryOf(events[index], "{}", data.Name);
            size += log[index].Size - large.Size;
        }

        if (size > LargestAppendBytes)
        {
            throw new ArgumentException($"{events.Count} events are too many for one append.", nameof(events));
        }

        return (log, moved);
    }

    /// <returns>The event without its data, and the stream that holds the data if the entry does not.</returns>
    public (StoredEvent Event, string? DataStream) Unpack(string portfolio, long version, StreamEvent entry)
    {
        if (Parse<Envelope>(entry.Metadata) is not { } envelope
            || !StoredTime.TryRead(envelope.OccurredAt, out DateTimeOffset occurredAt)
            || !StoredTime.TryRead(envelope.RecordedAt, out DateTimeOffset recordedAt)
            || envelope.DataStream?.StartsWith(DataPrefix, StringComparison.Ordinal) == false)
        {
            throw new LogDamagedException(version, "the event's metadata is not in its stored form");
        }

        var stored = new StoredEvent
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
        };
        return (stored, envelope.DataStream);
    }

    public static string TextOf(ReadOnlySpan<byte> data, long version) => Utf8.IsValid(data)
        ? Encoding.UTF8.GetString(data)
        : throw new LogDamagedException(version, "the event's data is not UTF-8");

    /// <summary>A soft delete shows only in the stream's metadata.</summary>
    public static bool ShowsDeletion(StreamEvent streamMetadata) =>
        Parse<StreamSettings>(streamMetadata.Data)?.TruncateBefore > 0;

    private static IEnumerable<StreamEvent> Parts(ReadOnlyMemory<byte> data)
    {
        for (int start = 0; start == 0 || start < data.Length; start += LargestAppendBytes)
        {
            int length = Math.Min(LargestAppendBytes, data.Length - start);
            yield return new StreamEvent("data-part", data.Slice(start, length), IsJson: false);
        }
    }

    private static StreamEvent EntryOf(StoredEvent stored, string data, string? dataStream)
    {
        var envelope = new Envelope(
            stored.Format,
            stored.Actor,
            StoredTime.Write(stored.OccurredAt),
            StoredTime.Write(stored.RecordedAt),
            stored.Trace,
            stored.Hash,
            dataStream);
        byte[] metadata = JsonSerializer.SerializeToUtf8Bytes(envelope, Json);
        return new StreamEvent(stored.Type, Encoding.UTF8.GetBytes(data), metadata);
    }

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

    private sealed record Envelope(
        int Format,
        string Actor,
        string OccurredAt,
        string RecordedAt,
        string Trace,
        string Hash,
        string? DataStream = null);

    private sealed record Listed(string Portfolio);

    private sealed record StreamSettings([property: JsonPropertyName("$tb")] long? TruncateBefore = null);
}

/// <summary>A stream that holds the data of one event that is too large for its log.</summary>
internal sealed record DataStream(string Name, StreamEvent[] Parts);
