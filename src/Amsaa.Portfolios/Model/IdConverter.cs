using System.Text.Json;
using System.Text.Json.Serialization;

namespace Amsaa.Portfolios.Model;

public sealed class IdConverter<T> : JsonConverter<T>
    where T : IId<T>
{
    public override T? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.GetString();

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.Value);
}
