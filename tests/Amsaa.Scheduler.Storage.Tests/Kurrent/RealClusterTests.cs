using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>Two real daemons on a real cluster of three, whose leader is killed twice while labs report over HTTP.</summary>
public sealed class RealClusterTests : IDisposable
{
    private const int Portfolios = 4, Projects = 60, Labs = 4, Reports = Portfolios * Projects * 2;

    private readonly ScratchFolder _folder = new();
    private readonly string[] _urls = [$"http://127.0.0.1:{Loopback.FreePort()}", $"http://127.0.0.1:{Loopback.FreePort()}"];
    private readonly string[] _ids = [.. Enumerable.Range(1, Portfolios).Select(i => $"Größe {i}")];
    private readonly ConcurrentDictionary<(string Portfolio, string ReportId), long> _acknowledged = new();
    private readonly ConcurrentDictionary<(string Portfolio, string Project, string Task), string> _commandIds = new();
    private volatile int _allowed;
    private int _refused;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Two_replicas_lose_no_report_and_repeat_no_command_when_the_leader_is_killed()
    {
        await using var cluster = new RealCluster(3);
        await cluster.LeaderAsync();
        string store = cluster.ConnectionString;
        await using ChildProcess one = Serve(0, store), other = Serve(1, store);
        await Task.WhenAll(one.WaitForTextAsync("Listening on"), other.WaitForTextAsync("Listening on"));
        foreach (string id in _ids)
        {
            await UntilAnsweredAsync(() => new PortfolioClient(_urls[0], id).PutAsync(Samples.Portfolio(Projects, Labs)));
        }

        Task labs = Task.WhenAll(_ids.SelectMany(id => new[] { RunLabsAsync(id, 0), RunLabsAsync(id, 1) }));
        await KillLeaderAsync(cluster, labs);
        await KillLeaderAsync(cluster, labs);
        _allowed = int.MaxValue;
        await labs;
        Assert.DoesNotContain("damaged", one.Error + other.Error);
        Assert.Equal((0, 0), ((await one.TerminateAsync()).ExitCode, (await other.TerminateAsync()).ExitCode));
        Say($"{_acknowledged.Count} reports acknowledged, {_commandIds.Count} attempts, {_refused} answers of 503.");
        await CheckLogsAsync(store);
        await CopyOutAndBackAsync(store);
    }

    private ChildProcess Serve(int replica, string store) =>
        AmsaaProcess.Start("serve", "--urls", _urls[replica], "--store", store, "--planner", "priority", "--heads", _folder.PathOf($"{replica}.heads"));

    /// <summary>The labs are held back while a node rejoins, so that work is left for the next kill.</summary>
    private async Task KillLeaderAsync(RealCluster cluster, Task labs)
    {
        int leader = await cluster.LeaderAsync();
        _allowed += Reports / 3;
        await MoreReportsAsync(labs, Reports / 10);
        await cluster.KillAsync(leader);
        (int before, long killed) = (_acknowledged.Count, Stopwatch.GetTimestamp());

        // Answers that were on their way do not show that there is a new leader.
        await MoreReportsAsync(labs, (2 * Portfolios) + 1);
        Say($"Killed node {leader} after {before} reports. Reports flowed again after {Stopwatch.GetElapsedTime(killed).TotalSeconds:0.0} s.");
    }

    private async Task MoreReportsAsync(Task labs, int more)
    {
        int wanted = _acknowledged.Count + more;
        await Eventually.HoldsAsync(() => Task.FromResult(labs.IsCompleted || _acknowledged.Count >= wanted), () => $"{wanted} reports");
        await (labs.IsCompleted ? labs : Task.CompletedTask);
    }

    /// <summary>Takes commands from one replica and reports to the other. Its twin does the reverse, so reports are repeated and race.</summary>
    private async Task RunLabsAsync(string id, int replica)
    {
        PortfolioClient asked = new(_urls[replica], id), told = new(_urls[1 - replica], id);
        for (long began = Stopwatch.GetTimestamp(); _acknowledged.Keys.Count(key => key.Portfolio == id) < Projects * 2; await Task.Delay(200))
        {
            Assert.True(Stopwatch.GetElapsedTime(began) < TimeSpan.FromMinutes(10), $"{id} has stalled.");
            foreach (JsonNode command in (await UntilAnsweredAsync(() => asked.GetAsync("/commands"))).AsArray().OfType<JsonNode>())
            {
                await Eventually.HoldsAsync(() => Task.FromResult(_acknowledged.Count < _allowed), () => "the cluster to be whole");
                string commandId = command.Text("commandId");
                Assert.Equal(commandId, _commandIds.GetOrAdd((id, command.Text("project"), command.Text("task")), commandId));
                JsonNode receipt = await UntilAnsweredAsync(() => told.ReportAsync(Samples.Completion(command)));
                long version = (long)receipt["version"]!;
                Assert.Equal(version, _acknowledged.GetOrAdd((id, receipt.Text("reportId")), version));
                Assert.InRange((long)(await UntilAnsweredAsync(() => asked.GetAsync()))["version"]!, version, long.MaxValue);
            }
        }
    }

    private async Task<JsonNode> UntilAnsweredAsync(Func<Task<Answer>> send)
    {
        Answer? answer = null;
        await Eventually.HoldsAsync(
            async () => (answer = await send()).Status != HttpStatusCode.ServiceUnavailable || Interlocked.Increment(ref _refused) < 0, () => $"an answer but {answer}");
        Assert.True(answer!.Status is HttpStatusCode.OK or HttpStatusCode.Created, answer.ToString());
        return JsonNode.Parse(answer.Body)!;
    }

    private async Task CheckLogsAsync(string address)
    {
        using IEventStore store = Hosting.StoreAddress.Parse(address).Open(readOnly: true);
        foreach (string id in _ids)
        {
            List<StoredEvent> log = await store.ReadAsync(id, 1, default).ToListAsync();
            Assert.Equal(
                _acknowledged.Where(report => report.Key.Portfolio == id).Select(report => (report.Value, report.Key.ReportId)).Order(),
                log.Where(e => e.Type == "task-completed").Select(e => (e.Version, JsonNode.Parse(e.Data)!["report"]!.Text("reportId"))));
            Assert.Equal(
                _commandIds.Where(attempt => attempt.Key.Portfolio == id).Select(attempt => attempt.Value).Order(),
                log.Where(e => e.Type == "decision-made").SelectMany(e => JsonNode.Parse(e.Data)!["start"]!.AsArray()).Select(start => start!.Text("commandId")).Order());
            await RunAsync("verify", "--store", address, "--portfolio", id, "--heads", _folder.PathOf("0.heads"), "--redecide");
        }
    }

    /// <summary>The way back ends in a new server, since the cluster has the logs already.</summary>
    private async Task CopyOutAndBackAsync(string store)
    {
        string file = $"sqlite:{_folder.PathOf("copy.db")}";
        JsonNode logs = (await RunAsync("copy", "--from", store, "--to", file))["portfolios"]!;
        Assert.All((await RunAsync("copy", "--from", file, "--to", store))["portfolios"]!.AsArray(), log => Assert.Equal(0, (long)log!["copied"]!));

        await using var second = new RealCluster(1);
        await second.LeaderAsync();
        Assert.Equal(logs.ToJsonString(), (await RunAsync("copy", "--from", file, "--to", second.ConnectionString))["portfolios"]!.ToJsonString());
        foreach (string id in _ids)
        {
            await RunAsync("verify", "--store", second.ConnectionString, "--portfolio", id, "--heads", _folder.PathOf("1.heads"));
        }

        Say($"{logs.AsArray().Sum(log => (long)log!["copied"]!)} events copied to SQLite and back.");
    }

    private static async Task<JsonNode> RunAsync(params string[] arguments)
    {
        Finished finished = await AmsaaProcess.RunAsync([.. arguments, "--json"]);
        Assert.True(finished.ExitCode == 0, finished.Output + finished.Error);
        return JsonNode.Parse(finished.Output)!;
    }

    private static void Say(string line) => TestContext.Current.TestOutputHelper!.WriteLine(line);
}
