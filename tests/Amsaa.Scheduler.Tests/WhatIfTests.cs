using System.Text.Json;

namespace Amsaa.Scheduler.Tests;

public sealed class WhatIfTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Changes_combine_and_the_answer_has_its_promised_form()
    {
        string withStaff = Sample.Certain.Replace("\"labs\"", "\"resources\": {\"staff\": 1}, \"labs\"");
        string project = _folder.Write("new.json", """
            {"id": "new", "revenue": [{"time": 0, "value": 30}], "tasks": [{"id": "assay", "uses": {"staff": 3},
             "outcomes": [{"id": "ok", "duration": 1, "cost": 2, "success": true, "probability": 1}]}]}
            """);
        string[] changes = "--lab-away lab-1=2 --drop-project patient --add-resource staff=2".Split(' ');

        JsonElement json = (await WhatIfAsync(withStaff, [.. changes, "--add-project", project, "--json"])).Json();

        JsonElement after = json.GetProperty("after");
        JsonElement first = after.GetProperty("projects")[0];
        Assert.Equal("exact change policyChange before after", json.Names());
        Assert.Equal("expectedProfit policy runs profit projects", after.Names());
        Assert.Equal("project chanceOfSuccess chanceOfFailure chanceOfDrop finish finishAt", first.Names());

        // "urgent" is late, "patient" is dropped, and "new" is added.
        Assert.Equal(-40 - 45 + 28, json.GetProperty("change").Number("mean"));
    }

    [Fact]
    public async Task People_are_told_the_change_and_how_it_was_found()
    {
        Finished finished = await WhatIfAsync(Sample.Certain, "--release", "urgent=1", "--add-lab", "lab-1");

        Assert.StartsWith("Change in expected profit: -20\nExpected profit is exact", finished.Output);
        Assert.Contains("tick 1 → tick 2", finished.Output);
    }

    private Task<Finished> WhatIfAsync(string portfolio, params string[] options) =>
        AmsaaProcess.RunAsync(["what-if", _folder.Write("p.json", portfolio), "--deadline", "1m", .. options]);
}
