using System.Text.Json;

namespace Amsaa.Scheduler.Tests;

public sealed class SimulateTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Trace => _folder.PathOf("trace.jsonl");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_summary_and_the_trace_have_their_promised_form()
    {
        string file = _folder.Write("p.json", Sample.Certain);
        await using ChildProcess amsaa = Start(file, "--scenarios 5 --runs 2 --json");

        JsonElement json = (await amsaa.WaitForExitAsync()).Json();

        Assert.Equal(
            "planner seed runs meanProfit standardError profitLessLuck decisions deadlineMisses fallbacks",
            json.Names());
        Assert.Equal((2, 4), (json.Number("runs"), json.Number("decisions")));
        Assert.Equal((135, 0), (json.Number("meanProfit"), json.Number("standardError")));
        const string Urgent = """{"project":"urgent","task":"assay","lab":"lab-1","start":0,"outcome":"ok"}""";
        const string Patient = """{"project":"patient","task":"assay","lab":"lab-1","start":1,"outcome":"ok"}""";
        Assert.Equal($$"""{"run":1,"profit":135,"tasks":[{{Urgent}},{{Patient}}]}""", File.ReadAllLines(Trace)[^1]);
    }

    [Fact]
    public async Task The_seed_chooses_the_futures()
    {
        string first = await TraceAsync(seed: 7);

        Assert.Equal(first, await TraceAsync(seed: 7));
        Assert.NotEqual(first, await TraceAsync(seed: 8));
    }

    [Fact]
    public async Task Ctrl_C_keeps_the_finished_runs()
    {
        await using ChildProcess amsaa = Start(Sample.Example, "--deadline 5ms --runs 10000000 --json");
        await amsaa.WaitUntilAsync("a finished run", () => new FileInfo(Trace) is { Exists: true, Length: > 0 });

        JsonElement json = (await amsaa.InterruptAsync()).Json(exitCode: 130);

        double[] profits = [.. File.ReadLines(Trace).Select(line => JsonElement.Parse(line).Number("profit"))];
        Assert.Equal(profits.Length, json.Number("runs"));
        Assert.Equal(profits.Average(), json.Number("meanProfit"), 1e-6);
    }

    [Fact]
    public async Task Taking_out_luck_cuts_the_noise()
    {
        await using ChildProcess amsaa = Start(Sample.Example, "--planner priority --scenarios 1 --json");

        JsonElement json = (await amsaa.WaitForExitAsync()).Json();

        double withoutLuck = json.GetProperty("profitLessLuck").Number("standardError");
        Assert.InRange(withoutLuck, 0, json.Number("standardError") / 2);
    }

    private ChildProcess Start(string file, string options) =>
        AmsaaProcess.Start(["simulate", file, "--trace", Trace, .. options.Split(' ')]);

    private async Task<string> TraceAsync(int seed)
    {
        await using ChildProcess amsaa = Start(Sample.Example, $"--planner priority --scenarios 1 --seed {seed}");
        Assert.StartsWith("10 runs of \"pipeline\"", (await amsaa.WaitForExitAsync()).Output);
        return File.ReadAllText(Trace);
    }
}
