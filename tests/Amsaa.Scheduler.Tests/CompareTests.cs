using System.Text.Json;

namespace Amsaa.Scheduler.Tests;

public sealed class CompareTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_bad_file_loses_no_result_and_names_stay_text_in_every_report()
    {
        string bad = _folder.Write("bad.json", "{");
        string file = _folder.Write("p.json", Sample.Certain.Replace("certain", "=1+1;@x <img src=x>"));

        Finished finished = await RunAsync(
            bad, file, "--planners", "amsaa-plus,priority", "--deadlines", "1m", "--runs", "2", "--out", _folder.Root);

        JsonElement json = finished.Json(exitCode: 2);
        JsonElement second = json.GetProperty("results")[1];
        Assert.Equal("baseline runs seed threads closeLabs interrupted results refused", json.Names());
        Assert.Equal(
            "file portfolio planner deadlineMs runs meanProfit profitLessLuck difference decisions fallbacks "
                + "deadlineMisses error",
            second.Names());
        Assert.Equal((135, 0), (second.Number("meanProfit"), second.GetProperty("difference").Number("high")));
        Assert.Equal(bad, json.GetProperty("refused")[0].Text("file"));
        Assert.Contains("4 runs to play: about 12 minutes", finished.Error);
        Assert.True(JsonElement.DeepEquals(json, JsonElement.Parse(File.ReadAllText(_folder.PathOf("compare.json")))));
        string row = File.ReadAllLines(_folder.PathOf("compare.csv"))[2];
        Assert.EndsWith(""","'=1+1;'@x <img src=x>","priority",60000,2,135,135,135,135,0,0,0,4,0,0,""", row);
        string page = File.ReadAllText(_folder.PathOf("compare.html"));
        Assert.Contains("&lt;img src=x&gt;", page);
        Assert.Contains("<svg", page);
        Assert.DoesNotMatch("<img|<script|<link|https?:|NaN", page);
    }

    [Fact]
    public async Task With_no_time_the_labs_can_be_closed_as_in_the_paper()
    {
        string file = _folder.Write("p.json", Sample.Certain);

        Finished closed =
            await RunAsync(file, "--planners", "amsaa", "--deadlines", "0ms", "--runs", "3", "--close-labs");

        JsonElement result = closed.Json().GetProperty("results")[0];
        Assert.Equal((0, 3), (result.Number("meanProfit"), result.Number("fallbacks")));
    }

    [Fact]
    public async Task Runs_finished_before_Ctrl_C_are_reused_unless_fresh_ones_are_asked_for()
    {
        string[] same = [Sample.Example, "--planners", "priority", "--runs"];
        await using ChildProcess amsaa = Start([.. same, "100000"]);
        await amsaa.WaitUntilAsync(
            "a finished run",
            () => Directory.EnumerateFiles(_folder.Root, "*.jsonl", SearchOption.AllDirectories).Any());
        JsonElement cutShort = (await amsaa.InterruptAsync()).Json(exitCode: 130).GetProperty("results")[0];

        Finished again = await RunAsync([.. same, $"{cutShort.Number("runs")}"]);
        Finished fresh = await RunAsync([.. same, "1", "--fresh"]);

        Assert.Equal(cutShort.ToString(), again.Json().GetProperty("results")[0].ToString());
        Assert.DoesNotContain("to play", again.Error);
        Assert.StartsWith("1 run to play", fresh.Error);
    }

    [Fact]
    public async Task A_report_never_replaces_a_portfolio()
    {
        string file = _folder.Write("compare.json", Sample.Certain);

        Finished refused = await RunAsync(file, "--planners", "priority", "--runs", "1", "--out", _folder.Root);

        Assert.Contains("would overwrite a portfolio", refused.Json(exitCode: 2).Text("error"));
        Assert.Equal(Sample.Certain, File.ReadAllText(file));
    }

    /// <summary>Kept runs go to the user's data folder, which is moved here.</summary>
    private ChildProcess Start(string[] arguments) => AmsaaProcess.Start(
        new Dictionary<string, string> { ["XDG_DATA_HOME"] = _folder.Root, ["HOME"] = _folder.Root },
        ["compare", "--json", .. arguments]);

    private async Task<Finished> RunAsync(params string[] arguments)
    {
        await using ChildProcess amsaa = Start(arguments);
        return await amsaa.WaitForExitAsync();
    }
}
