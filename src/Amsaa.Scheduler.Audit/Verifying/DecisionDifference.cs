using System.Text.Json.Nodes;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>Names the first value in which a stored decision differs from the same decision made again.</summary>
internal static class DecisionDifference
{
    /// <summary>Null when they are the same.</summary>
    public static string? Between(DecisionMade made, DecisionMade again)
    {
        if (!made.Start.SequenceEqual(again.Start))
        {
            return $"it starts {SentenceParts.Starts(made.Start)}, "
                + $"but made again it starts {SentenceParts.Starts(again.Start)}";
        }

        // These say where and how the planner ran, and not what it found.
        again = again with
        {
            Release = made.Release,
            PlannerVersion = made.PlannerVersion,
            Settings = made.Settings,
            ElapsedMs = made.ElapsedMs,
            Error = made.Error,
        };
        return At("", JsonNode.Parse(EventJson.Write(made)), JsonNode.Parse(EventJson.Write(again)));
    }

    private static string? At(string path, JsonNode? made, JsonNode? again) => (made, again) switch
    {
        _ when JsonNode.DeepEquals(made, again) => null,
        (JsonObject a, JsonObject b) => a.Concat(b)
            .Select(field => At($"{path}.{field.Key}", a[field.Key], b[field.Key]))
            .First(found => found is not null),
        (JsonArray a, JsonArray b) => Enumerable.Range(0, Math.Max(a.Count, b.Count))
            .Select(i => At($"{path}[{i}]", a.ElementAtOrDefault(i), b.ElementAtOrDefault(i)))
            .First(found => found is not null),
        _ => $"it records {path[1..]} as {Show(made)}, but made again that is {Show(again)}",
    };

    private static string Show(JsonNode? value) =>
        value is null ? "absent" : UserText.Clip(value.ToJsonString(WireJson.Options));
}
