using System.Text.Json.Nodes;
using Xunit;

namespace Amsaa.Testing.Daemons;

public static class JsonNodes
{
    public static string Text(this JsonNode node, string name) => node[name]!.GetValue<string>();

    /// <summary>Every value is as it was. Objects may have gained fields.</summary>
    public static void AssertKeeps(JsonNode? old, JsonNode? now)
    {
        switch (old)
        {
            case JsonObject fields:
                foreach ((string name, JsonNode? value) in fields)
                {
                    Assert.True(now!.AsObject().ContainsKey(name), $"{old.GetPath()} has lost {name}.");
                    AssertKeeps(value, now[name]);
                }

                break;
            case JsonArray items:
                Assert.Equal(items.Count, now!.AsArray().Count);
                Assert.All(items.Zip(now.AsArray()), pair => AssertKeeps(pair.First, pair.Second));
                break;
            default:
                string change = $"{(old ?? now)?.GetPath()} was {old?.ToJsonString()}, and is {now?.ToJsonString()}.";
                Assert.True(JsonNode.DeepEquals(old, now), change);
                break;
        }
    }
}
