using System.Text.Json;
using System.Text.Json.Serialization;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>JSON that goes out byte for byte as it was stored.</summary>
[JsonConverter(typeof(Verbatim))]
public sealed record StoredJson(string Text)
{
    internal sealed class Verbatim : JsonConverter<StoredJson>
    {
        public override StoredJson Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            new(JsonElement.ParseValue(ref reader).GetRawText());

        public override void Write(Utf8JsonWriter writer, StoredJson value, JsonSerializerOptions options) =>
            writer.WriteRawValue(value.Text);
    }
}
