using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace Amsaa.Portfolios.Model;

/// <summary>
/// Text that names one kind of thing. Text converts to any id, but an id converts to nothing, so a lab cannot be
/// passed or compared as a project. Ids are compared exactly, and are plain strings in JSON.
/// </summary>
public interface IId
{
    string Value { get; }
}

public interface IId<TSelf> : IId
    where TSelf : IId<TSelf>
{
    [return: NotNullIfNotNull(nameof(text))]
    static abstract implicit operator TSelf?(string? text);
}

/// <summary>Unique within its portfolio.</summary>
[JsonConverter(typeof(IdConverter<ProjectId>))]
public sealed record ProjectId(string Value) : IId<ProjectId>
{
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator ProjectId?(string? text) => text is null ? null : new(text);

    public override string ToString() => Value;
}

/// <summary>Unique within its project.</summary>
[JsonConverter(typeof(IdConverter<TaskId>))]
public sealed record TaskId(string Value) : IId<TaskId>
{
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator TaskId?(string? text) => text is null ? null : new(text);

    public override string ToString() => Value;
}

/// <summary>Unique within its portfolio.</summary>
[JsonConverter(typeof(IdConverter<LabId>))]
public sealed record LabId(string Value) : IId<LabId>
{
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator LabId?(string? text) => text is null ? null : new(text);

    public override string ToString() => Value;
}
