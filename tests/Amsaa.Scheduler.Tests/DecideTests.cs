using System.Text.Json;

namespace Amsaa.Scheduler.Tests;

public sealed class DecideTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_JSON_has_the_best_start_under_its_promised_names()
    {
        string file = _folder.Write("p.json", Sample.Certain);

        Finished decide =
            await AmsaaProcess.RunAsync("decide", file, "--planner", "amsaa", "--scenarios", "5", "--json");

        JsonElement json = decide.Json();
        Assert.Equal(
            "planner seed start expectedProfit standardError upperBound provenOptimal scenarios elapsedMs fallback "
                + "alternatives prices",
            json.Names());
        JsonElement start = Assert.Single(json.GetProperty("start").EnumerateArray());
        Assert.Equal(("urgent", "assay", "lab-1"), (start.Text("project"), start.Text("task"), start.Text("lab")));
        Assert.Equal(135, json.Number("expectedProfit"), 1e-3);
        JsonElement runnerUp = json.GetProperty("alternatives")[0];
        Assert.Equal("start expectedProfit givesUp standardError tooCloseToCall", runnerUp.Names());
        Assert.Equal(40, runnerUp.Number("givesUp"), 1e-3);
    }

    [Fact]
    public async Task Ids_are_shown_as_text_and_never_as_markup_or_escapes()
    {
        string file = _folder.Write("p.json", Sample.Certain.Replace("urgent", "[red]Größe\\u001b[2J"));

        Finished finished = await AmsaaProcess.RunAsync("decide", file, "--scenarios", "5");

        Assert.Contains("│ [red]Größe\\u001B[2J │ assay │ lab-1 │", finished.Output, StringComparison.Ordinal);
        Assert.Contains("Start patient instead of [red]Größe", finished.Output, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', finished.Output);
    }

    [Fact]
    public async Task With_no_time_the_priority_rule_answers_and_says_so()
    {
        Finished decide =
            await AmsaaProcess.RunAsync("decide", Sample.Example, "--planner", "amsaa", "--deadline", "0s");

        Assert.StartsWith("Start now", decide.Output);
        Assert.Contains("The priority rule answered, because amsaa had no answer by the deadline", decide.Output);
    }
}
