using System.Text.Json;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>A message as any lab reads it. It shares no type with the daemon, so it tests the protocol.</summary>
internal abstract record LabMessage
{
    private static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Null for one that is malformed or of another type, since labs ignore what they do not know.</summary>
    public static LabMessage? From(ReadOnlySpan<byte> body)
    {
        try
        {
            return JsonSerializer.Deserialize<TypeField>(body, Strict)?.Type switch
            {
                "start-task" => JsonSerializer.Deserialize<LabCommand>(body, Strict),
                "cancel-task" => JsonSerializer.Deserialize<LabCancellation>(body, Strict),
                "report-rejected" => JsonSerializer.Deserialize<LabRejection>(body, Strict),
                _ => null,
            };
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record TypeField(string Type);
}

internal sealed record LabCommand(
    string CommandId, string Portfolio, string Project, string Task, string Lab, DateTimeOffset IssuedAt) : LabMessage;

internal sealed record LabCancellation(string CommandId, string Project, string Task, string Lab, string Cause)
    : LabMessage;

internal sealed record LabRejection(string ReportId, string Reason) : LabMessage;
