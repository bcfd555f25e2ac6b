using System.Text.Json.Nodes;

namespace Amsaa.Scheduler.Tests;

public class SameDecisionTests
{
    [Theory]
    [InlineData("amsaa-plus", "20", false)]
    [InlineData("amsaa-plus", "2000", true)]
    [InlineData("amsaa", "10", false)]
    public async Task Threads_and_vector_instructions_change_nothing(string planner, string scenarios, bool proven)
    {
        async Task<JsonObject> DecideAsync(string threads, bool vectors)
        {
            await using ChildProcess amsaa = AmsaaProcess.Start(
                new Dictionary<string, string> { ["DOTNET_EnableHWIntrinsic"] = vectors ? "1" : "0" },
                "decide", Sample.Example, "--planner", planner, "--scenarios", scenarios, "--seed", "3", "--threads", threads, "--json");
            JsonObject decision = JsonNode.Parse((await amsaa.WaitForExitAsync()).Output)!.AsObject();
            decision.Remove("elapsedMs");
            return decision;
        }

        JsonObject usual = await DecideAsync("4", vectors: true);

        Assert.Equal(proven, (bool)usual["provenOptimal"]!);
        Assert.Equal(usual.ToString(), (await DecideAsync("1", vectors: false)).ToString());
    }
}
