using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.LabLife;

/// <summary>What an inspector does with the story's log, once the daemon has stopped.</summary>
/// <param name="shown">The state that the API last showed.</param>
internal sealed class AuditChecks(ServedDaemon daemon, string publicKey, JsonNode shown)
{
    // In order, among much else. Each is part of a sentence, and then the reason that was given.
    private static readonly (string Sentence, string? Reason)[] ExpectedHistory =
    [
        ("as overdue", null),
        ("rejected the proposal", "The benches are being calibrated"),
        ("changed the proposal", "One at a time at first"),
        ("succeeded with the outcome \"safe\", at a cost of 7,000", null),
        ("revised the portfolio", "Dogwood is licensed in"),
        ("flagged that nobody had picked up", null),
        ("put project \"Dogwood\" on hold", "Contract review"),
        ("That drops the project", "The route is patented"),
        ("lab \"Bench-1\" declines", "Out of reagent"),
        ("is down, with no return date. It lost", "The freezer failed"),
        ("That was expected to cost", "A partner is waiting for it"),
        ("its cost from 7,000 to 700", "A zero too many, and the wrong day"),
        ("its result from success to failure", "The samples were swapped"),
        ("The result no longer counts", null),
        ("archived the portfolio", "All work has ended"),
    ];

    public async Task TheHistoryTellsTheStoryAsync()
    {
        JsonNode[] history = (await daemon.RunOnLogAsync("replay", Pipeline.Id, "--history")).Items("history");
        Assert.Equal((long)shown["version"]!, history.Length);
        int place = 0;
        foreach ((string sentence, string? reason) in ExpectedHistory)
        {
            bool Fits(JsonNode entry) => entry.Text("sentence").Contains(sentence) && (string)entry["reason"] == reason;
            place = Array.FindIndex(history, place, Fits);
            Assert.True(place >= 0, $"The history does not go on with: {sentence}");
        }

        string why = (await daemon.RunOnLogAsync("replay", Pipeline.Id, "--project", "Elm")).Text("conclusion");
        Assert.Contains("A rival has filed first", why);
        Assert.Contains("planning", why);
    }

    public async Task EveryDecisionIsGenuineAsync(int decisions)
    {
        JsonNode verdict = await daemon.AssertVerifiesAsync(Pipeline.Id, "--redecide", "--public-key", publicKey);

        // On a slow machine the priority rule may have stood in for some, and its answers are checked too.
        Assert.Equal(decisions, (int)verdict["decisions"]!["same"]! + (int)verdict["decisions"]!["fallbacks"]!);
        Assert.Equal((long)shown["version"]!, (long)verdict["heads"]!["matchedUpTo"]!);
        Assert.True((bool)verdict["heads"]!["signed"]!);
    }

    public async Task AnExportStandsAloneAsync()
    {
        string export = daemon.Folder.PathOf("export.jsonl");
        await daemon.RunOnLogAsync("export", Pipeline.Id, "--output", export);
        File.Delete(daemon.StorePath);

        JsonNode verdict = await ServedDaemon.RunForJsonAsync(
            "verify", export, "--heads", daemon.StorePath + ".heads", "--public-key", publicKey);
        Assert.Equal("passed", verdict.Text("result"));
        Assert.Equal(shown.ToJsonString(), (await ServedDaemon.RunForJsonAsync("replay", export)).ToJsonString());
    }
}
