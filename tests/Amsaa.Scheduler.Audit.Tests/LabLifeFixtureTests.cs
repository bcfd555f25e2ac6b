using System.Text.Json.Nodes;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>A real daemon wrote lab-life.db and its signed heads. Every later release must open them.</summary>
public sealed class LabLifeFixtureTests : StoreTest
{
    private const string Id = "antifungals";

    private static readonly string Fixtures = Repository.PathOf("tests/Amsaa.Scheduler.Audit.Tests/StoredLogs");

    public LabLifeFixtureTests() => File.Copy(Fixture("db"), StorePath);

    [Fact]
    public async Task A_daemon_shows_the_state_that_the_API_showed_then()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);

        JsonNode then = JsonNode.Parse(File.ReadAllText(Fixture("json")));
        JsonNodes.AssertKeeps(then, await daemon.Portfolio(Id).StateAsync());
    }

    [Fact]
    public async Task It_is_whole_up_to_its_last_signed_head_and_its_decisions_are_made_again()
    {
        Finished verify = await AmsaaProcess.RunAsync(
            "verify", "--store", $"sqlite:{StorePath}", "--portfolio", Id,
            "--heads", Fixture("heads"), "--public-key", Fixture("pub"), "--redecide", "--json");

        JsonNode verdict = JsonNode.Parse(verify.Output)!;
        Assert.True((int)verdict["failureCount"]! == 0, verify.Output);
        Assert.Equal(("passed", 30), (verdict.Text("result"), (int)verdict["decisions"]!["same"]!));
        JsonNode heads = verdict["heads"]!;
        Assert.Equal((85, 85, true), ((int)verdict["events"]!, (int)heads["matchedUpTo"]!, (bool)heads["signed"]!));
    }

    [Fact]
    public async Task The_fixtures_together_hold_every_type_of_event()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        SortedSet<string> types = [];
        foreach (string fixture in Directory.GetFiles(Fixtures, "*.db"))
        {
            // SQLite would leave its lock files in the checkout.
            string copy = $"{StorePath}.{Path.GetFileName(fixture)}";
            File.Copy(fixture, copy);
            using var store = new SqliteEventStore(copy, readOnly: true);
            foreach (string portfolio in await store.ListPortfoliosAsync(cancel))
            {
                await foreach (StoredEvent stored in store.ReadAsync(portfolio, 1, cancel))
                {
                    types.Add(stored.Type);
                }
            }
        }

        Assert.Equal(EventJson.Types.Keys.Order(), types);
    }

    private static string Fixture(string ending) => Path.Combine(Fixtures, $"lab-life.{ending}");
}
