using System.Text.Json;
using System.Text.Json.Serialization;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>An event with every field spelled exactly as it was hashed, so that the chain can be checked from the API alone.</summary>
public sealed record EventView(
    string Portfolio, long Version, string Type, int Format, string Actor, string OccurredAt, string RecordedAt, string Trace, StoredJson Data, string Hash)
{
    public static EventView Of(StoredEvent e) => new(
        e.Portfolio, e.Version, e.Type, e.Format, e.Actor, StoredTime.Write(e.OccurredAt), StoredTime.Write(e.RecordedAt), e.Trace, new StoredJson(e.Data), e.Hash);
}

/// <summary>JSON that goes out byte for byte as it was stored.</summary>
[JsonConverter(typeof(Verbatim))]
public sealed record StoredJson(string Text)
{
    internal sealed class Verbatim : JsonConverter<StoredJson>
    {
        public override StoredJson Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            new(JsonElement.ParseValue(ref reader).GetRawText());

        public override void Write(Utf8JsonWriter writer, StoredJson value, JsonSerializerOptions options) => writer.WriteRawValue(value.Text);
    }
}
