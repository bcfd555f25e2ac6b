using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>A real daemon wrote format-1.db, on a real broker. Every later release must open it as it is.</summary>
public sealed class FormatOneTests : StoreTest
{
    private const string Id = "Größe 1";

    private static readonly string Fixtures = Repository.PathOf("tests/Amsaa.Scheduler.Audit.Tests/StoredLogs");

    public FormatOneTests() => File.Copy(Path.Combine(Fixtures, "format-1.db"), StorePath);

    [Fact]
    public async Task Replay_shows_the_state_that_the_API_showed_then_and_leaves_the_file_alone()
    {
        byte[] before = await File.ReadAllBytesAsync(StorePath, TestContext.Current.CancellationToken);

        Finished json = await AmsaaAsync("replay", Id, "--json");
        Finished table = await AmsaaAsync("replay", Id);

        JsonNode then = JsonNode.Parse(File.ReadAllText(Path.Combine(Fixtures, "format-1.json")));
        JsonNodes.AssertKeeps(then, JsonNode.Parse(json.Output));
        Assert.Contains("success (weak)", table.Output);
        Assert.Equal(before, await File.ReadAllBytesAsync(StorePath, TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task A_daemon_carries_on_from_it_and_the_chain_can_be_checked_from_the_API_alone()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio(Id);
        JsonNode command = Assert.Single(await portfolio.CommandsAsync());
        (await portfolio.ReportAsync(Samples.Completion(command))).Expect(HttpStatusCode.OK);

        JsonElement[] events = JsonSerializer.Deserialize<JsonElement[]>((await portfolio.GetAsync("/events")).Body)!;

        Assert.Equal(6, events.Take(15).Select(e => e.GetProperty("type").GetString()).Distinct().Count());
        string previous = new('0', 64);
        foreach (JsonElement stored in events)
        {
            previous = HashOf(stored, previous);
            Assert.Equal(previous, stored.GetProperty("hash").GetString());
        }
    }

    [Fact]
    public async Task Its_decisions_by_a_planner_that_no_release_has_are_unchecked_and_not_called_forged()
    {
        Finished verify = await AmsaaAsync("verify", Id, "--redecide");

        Assert.Equal(1, verify.ExitCode);
        Assert.Contains("0 the same when made again, 0 fallbacks, 5 not checked, 0 not genuine", verify.Output);
        Assert.Contains("whole up to version 15", verify.Output);
    }

    [Theory]
    [InlineData("UPDATE events SET data = replace(data, '212.5', '112.5')", 8)]
    [InlineData("DELETE FROM events WHERE version = 3", 3)]
    [InlineData("UPDATE events SET recorded_at = '2020-01-01T00:00:00.000000Z' WHERE version = 1", 1)]
    public async Task Replay_and_the_documented_script_name_the_same_first_damage(string tampering, int version)
    {
        Assert.Contains("events are whole", (await CheckChainAsync()).Output);
        StoreFile.Run(StorePath, tampering);

        Finished replay = await AmsaaAsync("replay", Id);
        Finished script = await CheckChainAsync();

        Assert.Equal((1, 1), (replay.ExitCode, script.ExitCode));
        Assert.Contains($"damaged at version {version}:", replay.Error);
        Assert.Contains($"breaks at version {version}.", script.Error);
    }

    [Theory]
    [InlineData("Grösse 1", "1", "Did you mean \"Größe 1\"?")]
    [InlineData(Id, "999", "ends before version 999")]
    [InlineData(Id, "yesterday", "is not a point in a log")]
    public async Task Replay_says_what_it_cannot_find(string id, string at, string message)
    {
        Finished replay = await AmsaaAsync("replay", id, "--at", at);

        Assert.Equal(2, replay.ExitCode);
        Assert.Contains(message, replay.Error);
    }

    /// <summary>As docs/verify.md gives it.</summary>
    private static string HashOf(JsonElement stored, string previous)
    {
        string[] names =
            ["portfolio", "version", "type", "format", "actor", "occurredAt", "recordedAt", "trace", "data"];
        IEnumerable<string> fields = names.Select(name => stored.GetProperty(name).ToString()).Prepend(previous);
        string text = string.Concat(fields.Select(field => $"{Encoding.UTF8.GetByteCount(field)}:{field},"));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }

    private Task<Finished> AmsaaAsync(string command, string id, params string[] options) =>
        AmsaaProcess.RunAsync([command, "--store", $"sqlite:{StorePath}", "--portfolio", id, .. options]);

    private Task<Finished> CheckChainAsync() => DocumentedScript.RunAsync(StorePath, Id);
}
