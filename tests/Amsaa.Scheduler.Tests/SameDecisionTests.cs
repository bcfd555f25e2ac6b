using System.Text.Json.Nodes;

namespace Amsaa.Scheduler.Tests;

public sealed class SameDecisionTests
{
    [Theory]
    [InlineData("amsaa-plus", 20, false)]
    [InlineData("amsaa-plus", 2000, true)]
    [InlineData("amsaa", 10, false)]
    public async Task Threads_and_vector_instructions_change_nothing(string planner, int scenarios, bool proven)
    {
        JsonObject usual = await DecideAsync(planner, scenarios, threads: 4, vectors: true);
        JsonObject plain = await DecideAsync(planner, scenarios, threads: 1, vectors: false);

        Assert.Equal(proven, (bool)usual["provenOptimal"]!);
        Assert.Equal(usual.ToString(), plain.ToString());
    }

    private static async Task<JsonObject> DecideAsync(string planner, int scenarios, int threads, bool vectors)
    {
        string options = $"--planner {planner} --scenarios {scenarios} --seed 3 --threads {threads} --json";
        await using ChildProcess amsaa = AmsaaProcess.Start(
            new Dictionary<string, string> { ["DOTNET_EnableHWIntrinsic"] = vectors ? "1" : "0" },
            ["decide", Sample.Example, .. options.Split(' ')]);
        JsonObject decision = JsonObject.Create((await amsaa.WaitForExitAsync()).Json())!;
        decision.Remove("elapsedMs");
        return decision;
    }
}
