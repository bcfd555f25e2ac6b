using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Scheduler.Storage.Tests.Kurrent;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Storage.Tests;

/// <summary><c>amsaa copy</c> and <c>amsaa backup</c>, as real processes.</summary>
public sealed class StoreCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private string Live => $"sqlite:{_folder.PathOf("live.db")}";

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_running_daemon_is_backed_up_and_moves_to_a_fake_server_with_its_commands()
    {
        await using var fake = new FakeKurrent(nodes: 1);
        await fake.StartAsync();
        string server = $"kurrentdb://amsaa:hunter2@{fake.Node(0)}?tls=false";
        string url = $"http://127.0.0.1:{Loopback.FreePort()}";
        var portfolio = new PortfolioClient(url, "Größe");
        await using ChildProcess before = await ServeAsync(url, Live);
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());

        JsonNode backedUp = await OnlyLogAsync("backup", _folder.PathOf("backup.db"), "--store", Live);
        JsonNode copied = await OnlyLogAsync("copy", "--from", Live, "--to", server);
        Assert.Equal((await portfolio.EventsAsync())[^1].Text("hash"), backedUp.Text("hash"));
        Assert.Equal(backedUp.ToJsonString(), copied.ToJsonString());
        Assert.Equal(["backup.db"], Directory.GetFiles(_folder.Root, "backup*").Select(Path.GetFileName));

        await before.KillAsync();
        await using ChildProcess after = await ServeAsync(url, server);
        Assert.Equal(
            commands.Select(command => command.ToJsonString()),
            (await portfolio.CommandsAsync()).Select(command => command.ToJsonString()));
        (await portfolio.ReportAsync(Samples.Completion(commands[0]))).Expect(HttpStatusCode.OK);
        await fake.StopAsync();
        Answer refused = await portfolio.ReportAsync(Samples.Completion(commands[1]));
        Answer readiness = await PortfolioClient.SendAsync(HttpMethod.Get, url + "/health/ready");
        Assert.All([refused, readiness], answer => answer.Expect(HttpStatusCode.ServiceUnavailable));
        Assert.DoesNotContain("hunter2", after.Output + after.Error + refused.Body + readiness.Body);
    }

    [Fact]
    public async Task A_backup_taken_during_appends_holds_whole_batches_and_takes_appends_itself()
    {
        using var store = new SqliteEventStore(_folder.PathOf("live.db"));
        IEnumerable<StoredEvent[]> batches = Logs.Chained("p", 3000).Chunk(3);
        await store.TryAppendAsync(batches.First(), Cancel);

        string backupPath = _folder.PathOf("backup.db");
        Task backup = Task.Run(() => SqliteBackup.Write(_folder.PathOf("live.db"), backupPath), Cancel);
        foreach (StoredEvent[] batch in batches.Skip(1).TakeWhile(_ => !backup.IsCompleted))
        {
            Assert.True(await store.TryAppendAsync(batch, Cancel));
        }

        await backup;
        using var restored = new SqliteEventStore(backupPath);
        HashChain end = await restored.ReadAsync("p", 1, Cancel)
            .AggregateAsync(HashChain.Empty, (chain, next) => chain.Follow(next), Cancel);
        Assert.True(end.Version > 0 && end.Version % 3 == 0, $"{end}");
        Assert.True(await restored.TryAppendAsync([Logs.Event("p", end.Version + 1)], Cancel));
    }

    [Theory]
    [InlineData("copy --from LIVE --to sqlite:NEW", 1)]
    [InlineData("backup NEW --store LIVE", 2)]
    public async Task A_damaged_log_fails_the_command_but_does_not_stop_the_others(string line, int logsMade)
    {
        await FillAsync();

        Finished finished = await RunAsync(line);

        Assert.Equal(1, finished.ExitCode);
        Assert.Contains("bad: The log is damaged at version 1", finished.Error);
        Assert.Contains("good: 2 events copied", finished.Output);
        using var made = new SqliteEventStore(_folder.PathOf("new.db"), readOnly: true);
        Assert.Equal(logsMade, (await made.ListPortfoliosAsync(Cancel)).Count);
    }

    [Theory]
    [InlineData("copy --from LIVE --to LIVE", "are both")]
    [InlineData("copy --from LIVE --to sqlite:NEW --portfolio god", "Did you mean \"good\"?")]
    [InlineData("copy --from sqlite:NEW --to LIVE", "There is no store")]
    [InlineData("copy --from LIVE --to sqlite:NOTES", "is not an Amsaa store")]
    [InlineData("backup NOTES --store LIVE", "never replaces anything")]
    [InlineData("backup NEW/backup.db --store LIVE", "cannot be written")]
    [InlineData("backup NEW --store sqlite:NOTES", "is not an Amsaa store")]
    public async Task Bad_usage_exits_with_2_and_writes_nothing(string line, string expected)
    {
        await FillAsync();
        string notes = _folder.Write("notes.txt", "Notes that a planner would hate to lose.");

        Finished refused = await RunAsync(line.Replace("NOTES", "FOLDER/notes.txt"));

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains(expected, refused.Error);
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root, "new*"));
        Assert.Equal("Notes that a planner would hate to lose.", await File.ReadAllTextAsync(notes, Cancel));
    }

    private async Task FillAsync()
    {
        using var store = new SqliteEventStore(_folder.PathOf("live.db"));
        await store.TryAppendAsync([Logs.Event("bad", 1)], Cancel);
        await store.TryAppendAsync(Logs.Chained("good", 2), Cancel);
    }

    private Task<Finished> RunAsync(string line)
    {
        string[] words = line.Replace("LIVE", "sqlite:FOLDER/live.db").Replace("NEW", "FOLDER/new.db").Split(' ');
        return AmsaaProcess.RunAsync([.. words.Select(word => word.Replace("FOLDER", _folder.Root))]);
    }

    private async Task<ChildProcess> ServeAsync(string url, string store)
    {
        ChildProcess daemon = AmsaaProcess.Start(
            "serve", "--urls", url, "--store", store, "--planner", "priority", "--heads", _folder.PathOf("heads"));
        await daemon.WaitForTextAsync("Listening on");
        return daemon;
    }

    /// <summary>Runs a command, and gives what it says of the one log.</summary>
    private static async Task<JsonNode> OnlyLogAsync(params string[] arguments)
    {
        Finished finished = await AmsaaProcess.RunAsync([.. arguments, "--json"]);
        Assert.True(finished.ExitCode == 0, finished.Error);
        Assert.DoesNotContain("hunter2", finished.Output);
        return Assert.Single(JsonNode.Parse(finished.Output)!["portfolios"]!.AsArray())!;
    }
}
