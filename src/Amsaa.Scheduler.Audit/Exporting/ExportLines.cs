using System.Text;
using System.Text.Json;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Exporting;

/// <summary>A log as JSON Lines: one event a line, as the API gives it.</summary>
public static class ExportLines
{
    private const int FieldCount = 10;

    /// <summary>Damaged data may not be one line of JSON. It is then written as a string, to keep it exact.</summary>
    public static EventView ViewOf(StoredEvent stored) => IsOneLineObject(stored.Data)
        ? EventView.Of(stored)
        : EventView.Of(stored with { Data = JsonSerializer.Serialize(stored.Data, WireJson.Options) });

    public static async Task WriteAsync(IAsyncEnumerable<FoldedEvent> events, Stream output)
    {
        await foreach (FoldedEvent folded in events)
        {
            Write(folded.Stored, output);
        }
    }

    internal static void Write(StoredEvent stored, Stream output)
    {
        output.Write(LargeJson.Run(stored.Data.Length, stored, Serialize));
        output.WriteByte((byte)'\n');

        static byte[] Serialize(StoredEvent one) => JsonSerializer.SerializeToUtf8Bytes(ViewOf(one), WireJson.Options);
    }

    public static IEnumerable<LogRow> Read(Stream file) => TextLines.Of(file).Select(line =>
    {
        try
        {
            return new LogRow(LargeJson.Run(line.Text.Length, line.Text, static text => JsonLine.Read(text, EventIn)));
        }
        catch (InvalidDataException error)
        {
            return new LogRow(null, $"line {line.Number} is not an event: {error.Message}");
        }
    });

    private static StoredEvent EventIn(JsonElement line)
    {
        var stored = new StoredEvent
        {
            Portfolio = line.Text("portfolio"),
            Version = line.Whole("version"),
            Type = line.Text("type"),
            Format = int.CreateSaturating(line.Whole("format")),
            Actor = line.Text("actor"),
            OccurredAt = line.Time("occurredAt"),
            RecordedAt = line.Time("recordedAt"),
            Trace = line.Text("trace"),
            Data = line.Field("data").ToString(),
            Hash = line.Text("hash"),
        };

        // A reader of a verified file would believe an extra field too.
        return line.GetPropertyCount() == FieldCount
            ? stored
            : throw new InvalidDataException("it has an extra or repeated field, which no hash covers");
    }

    private static bool IsOneLineObject(string data)
    {
        if (data is not ['{', .., '}'] || data.AsSpan().ContainsAny('\r', '\n'))
        {
            return false;
        }

        try
        {
            // Less deep than a reader allows, since the line adds a level.
            var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(data), new JsonReaderOptions { MaxDepth = 32 });
            return reader.Read() && reader.TrySkip() && !reader.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
