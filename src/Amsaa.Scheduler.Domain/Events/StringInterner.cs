using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Amsaa.Scheduler.Domain.Events;

/// <summary>Events repeat the same ids, and the state keeps them, so one copy of each saves much of a long log's memory.</summary>
internal sealed class StringInterner : JsonConverter<string>
{
    private const int LongestShared = 64;

    // Threads may overwrite each other's entries, which only costs a copy.
    private static readonly string?[] Recent = new string?[1 << 14];

    public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => Read(ref reader);

    public static string? Read(ref Utf8JsonReader reader)
    {
        if (reader is not { TokenType: JsonTokenType.String, HasValueSequence: false, ValueIsEscaped: false, ValueSpan.Length: <= LongestShared })
        {
            return reader.GetString();
        }

        var hash = default(HashCode);
        hash.AddBytes(reader.ValueSpan);
        ref string? slot = ref Recent[hash.ToHashCode() & (Recent.Length - 1)];
        return slot is { } known && Ascii.Equals(reader.ValueSpan, known) ? known : slot = reader.GetString();
    }

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) => writer.WriteStringValue(value);
}
