using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Planning;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>What release 0.1.0 stored: 14 portfolios, with 104 decisions by all six planners.</summary>
public sealed class StoredReleaseTests : StoreTest
{
    private static readonly string Stored =
        Repository.PathOf("tests/Amsaa.Scheduler.Audit.Tests/StoredLogs/release-0.1.0");

    public StoredReleaseTests() => File.Copy(Stored + ".db", StorePath);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Every_log_opens_to_the_state_it_had_and_every_decision_is_made_again()
    {
        using var store = new SqliteEventStore(StorePath, readOnly: true);
        List<DecisionsChecked> all = [];
        foreach (string id in await store.ListPortfoliosAsync(Cancel))
        {
            var failures = new VerificationIssues();
            var heads = new PublishedHeads(Stored + ".heads", id, key: null, failures, Cancel);
            var log = new LogReplay(LogRow.InStoreAsync(store, id, Cancel));
            var verification = new Verification(id, failures, heads, new RedecideSettings([]));

            Verdict verdict = await verification.RunAsync(log, Cancel);

            Assert.Empty(verdict.Failures);
            Assert.Empty(verdict.Decisions!.Skipped);
            JsonNode then = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(Stored, id + ".json"), Cancel));
            PortfolioView now = PortfolioView.Of(id, log.LastWhole!.After!);
            JsonNodes.AssertKeeps(then, JsonSerializer.SerializeToNode(now, WireJson.Options));
            all.Add(verdict.Decisions);
        }

        Assert.Equal((14, 103, 1), (all.Count, all.Sum(log => log.Same), all.Sum(log => log.Fallbacks)));
        Assert.Equal(79, all.Sum(log => log.SameByPlanner.GetValueOrDefault(Planners.Default)));
        Assert.Equal(Planners.Names.Order(), all.SelectMany(log => log.SameByPlanner.Keys).Distinct().Order());
    }

    /// <summary>Auditors are told which release to install, so one number must never stand for two planners.</summary>
    [Fact]
    public void The_manual_lists_this_release_with_its_planners_versions()
    {
        IEnumerable<int> versions = Planners.Names.Select(Planners.VersionOf);
        string[] manual = File.ReadAllLines(Repository.PathOf("docs/verify.md"));

        Assert.Contains($"| Release | {string.Join(" | ", Planners.Names.Select(name => $"`{name}`"))} |", manual);
        string start = $"| {Releases.Current} |";
        string row = Assert.Single(manual, line => line.StartsWith(start, StringComparison.Ordinal));
        Assert.Equal($"{start} {string.Join(" | ", versions)} |", row);
    }
}
