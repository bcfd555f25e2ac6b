using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Domain.Reports;

/// <summary>Names one attempt at a task, in the command to its lab and in the lab's reports.</summary>
[JsonConverter(typeof(IdConverter<CommandId>))]
public sealed record CommandId(string Value) : IId<CommandId>
{
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator CommandId?(string? text) => text is null ? null : new(text);

    /// <summary>Random, so that a store restored from a backup can never give an old id to another task.</summary>
    public static CommandId New() => new(Guid.NewGuid().ToString());

    public override string ToString() => Value;
}
