using System.Text.Json;
using System.Text.Unicode;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Reading;

/// <summary>Reads a line of an export or of heads. Every fault is an <see cref="InvalidDataException"/>.</summary>
internal static class JsonLine
{
    public static T Read<T>(ReadOnlyMemory<byte> line, Func<JsonElement, T> read)
    {
        try
        {
            using JsonDocument json = Utf8.IsValid(line.Span)
                ? JsonDocument.Parse(line)
                : throw new InvalidDataException("it is not UTF-8 text, and may have been saved in a legacy encoding");
            return json.RootElement.ValueKind == JsonValueKind.Object
                ? read(json.RootElement)
                : throw new InvalidDataException("it is not a JSON object");
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(
                $"it is not one whole JSON object (see byte {error.BytePositionInLine + 1})", error);
        }
        catch (InvalidOperationException error)
        {
            throw new InvalidDataException("it has an escape that is not a whole character", error);
        }
    }

    public static JsonElement Field(this JsonElement line, string name) =>
        line.TryGetProperty(name, out JsonElement value) ? value : throw new InvalidDataException($"it has no {name}");

    public static string Text(this JsonElement line, string name) =>
        line.Field(name) is { ValueKind: JsonValueKind.String } text
            ? text.ToString()
            : throw new InvalidDataException($"its {name} is not text");

    public static long Whole(this JsonElement line, string name) =>
        line.Field(name) is { ValueKind: JsonValueKind.Number } number && number.TryGetInt64(out long whole)
            ? whole
            : throw new InvalidDataException($"its {name} is not a whole number");

    public static DateTimeOffset Time(this JsonElement line, string name) =>
        StoredTime.TryRead(line.Text(name), out DateTimeOffset time)
            ? time
            : throw new InvalidDataException($"its {name} is not in the form 2027-01-04T08:00:00.000000Z");
}
