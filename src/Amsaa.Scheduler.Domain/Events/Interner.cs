using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.Events;

/// <summary>Events repeat the same ids, and the state keeps them, so one copy of each saves much memory.</summary>
internal sealed class Interner<T>(Func<string, T> fromText, Func<T, string> toText) : JsonConverter<T>
    where T : class
{
    private const int LongestShared = 64;

    // Threads may overwrite each other's entries, which only costs a copy.
    private readonly T?[] _recent = new T?[1 << 13];

    public override T? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(ref reader);

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(toText(value));

    public T? Read(ref Utf8JsonReader reader)
    {
        bool isPlain = reader is { TokenType: JsonTokenType.String, HasValueSequence: false, ValueIsEscaped: false };
        if (!isPlain || reader.ValueSpan.Length > LongestShared)
        {
            return Copy(ref reader);
        }

        var hash = default(HashCode);
        hash.AddBytes(reader.ValueSpan);
        ref T? slot = ref _recent[hash.ToHashCode() & (_recent.Length - 1)];
        if (slot is { } known && Ascii.Equals(reader.ValueSpan, toText(known)))
        {
            return known;
        }

        T? copy = Copy(ref reader);
        slot = copy;
        return copy;
    }

    private T? Copy(ref Utf8JsonReader reader) => reader.GetString() is { } text ? fromText(text) : null;
}

internal static class Interners
{
    public static readonly Interner<string> Texts = new(text => text, text => text);
    public static readonly Interner<ProjectId> Projects = new(text => text, id => id.Value);
    public static readonly Interner<TaskId> Tasks = new(text => text, id => id.Value);
    public static readonly Interner<LabId> Labs = new(text => text, id => id.Value);
    public static readonly Interner<CommandId> Commands = new(text => text, id => id.Value);
}
