using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Storage.Kurrent;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>Two daemons on a real cluster of three, whose leader is killed twice while labs report over HTTP.</summary>
public sealed class RealClusterTests : IDisposable
{
    private const int Portfolios = 4;
    private const int Projects = 60;
    private const int Labs = 4;
    private const int ReportsPerPortfolio = Projects * 2;
    private const int Reports = Portfolios * ReportsPerPortfolio;

    private readonly ScratchFolder _folder = new();
    private readonly string[] _urls =
        [$"http://127.0.0.1:{Loopback.FreePort()}", $"http://127.0.0.1:{Loopback.FreePort()}"];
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
        await using ChildProcess one = Serve(0, store);
        await using ChildProcess other = Serve(1, store);
        await Task.WhenAll(one.WaitForTextAsync("Listening on"), other.WaitForTextAsync("Listening on"));
        foreach (string id in _ids)
        {
            var portfolio = new PortfolioClient(_urls[0], id);
            await UntilAnsweredAsync(() => portfolio.PutAsync(Samples.Portfolio(Projects, Labs)));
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

    private string HeadsOf(int replica) => _folder.PathOf($"{replica}.heads");

    private ChildProcess Serve(int replica, string store) => AmsaaProcess.Start(
        "serve", "--urls", _urls[replica], "--store", store, "--planner", "priority", "--heads", HeadsOf(replica));

    /// <summary>The labs are held back while a node rejoins, so that work is left for the next kill.</summary>
    private async Task KillLeaderAsync(RealCluster cluster, Task labs)
    {
        int leader = await cluster.LeaderAsync();
        _allowed += Reports / 3;
        await MoreReportsAsync(labs, Reports / 10);
        await cluster.KillAsync(leader);
        int before = _acknowledged.Count;
        long killed = Stopwatch.GetTimestamp();

        // Answers that were on their way do not show that there is a new leader.
        await MoreReportsAsync(labs, (2 * Portfolios) + 1);
        double seconds = Stopwatch.GetElapsedTime(killed).TotalSeconds;
        Say($"Killed node {leader} after {before} reports. Reports flowed again after {seconds:0.0} s.");
    }

    private async Task MoreReportsAsync(Task labs, int more)
    {
        int wanted = _acknowledged.Count + more;
        await Eventually.HoldsAsync(
            () => Task.FromResult(labs.IsCompleted || _acknowledged.Count >= wanted), () => $"{wanted} reports");
        if (labs.IsCompleted)
        {
            await labs;
        }
    }

    /// <summary>
    /// Takes commands from one replica and reports to the other. Run both ways at once, reports repeat and race.
    /// </summary>
    private async Task RunLabsAsync(string id, int replica)
    {
        var asked = new PortfolioClient(_urls[replica], id);
        var told = new PortfolioClient(_urls[1 - replica], id);
        long began = Stopwatch.GetTimestamp();
        while (_acknowledged.Keys.Count(key => key.Portfolio == id) < ReportsPerPortfolio)
        {
            Assert.True(Stopwatch.GetElapsedTime(began) < TimeSpan.FromMinutes(10), $"{id} has stalled.");
            JsonNode commands = await UntilAnsweredAsync(() => asked.GetAsync("/commands"));
            foreach (JsonNode command in commands.AsArray().OfType<JsonNode>())
            {
                await Eventually.HoldsAsync(
                    () => Task.FromResult(_acknowledged.Count < _allowed), () => "the cluster to be whole");
                string commandId = command.Text("commandId");
                string firstId = _commandIds.GetOrAdd((id, command.Text("project"), command.Text("task")), commandId);
                Assert.Equal(firstId, commandId);

                JsonNode receipt = await UntilAnsweredAsync(() => told.ReportAsync(Samples.Completion(command)));
                long version = (long)receipt["version"]!;
                Assert.Equal(version, _acknowledged.GetOrAdd((id, receipt.Text("reportId")), version));
                JsonNode state = await UntilAnsweredAsync(() => asked.GetAsync());
                Assert.InRange((long)state["version"]!, version, long.MaxValue);
            }

            await Task.Delay(200);
        }
    }

    private async Task<JsonNode> UntilAnsweredAsync(Func<Task<Answer>> send)
    {
        Answer? answer = null;
        await Eventually.HoldsAsync(
            async () =>
            {
                answer = await send();
                bool isRefused = answer.Status == HttpStatusCode.ServiceUnavailable;
                Interlocked.Add(ref _refused, isRefused ? 1 : 0);
                return !isRefused;
            },
            () => $"an answer but {answer}");
        Assert.True(answer!.Status is HttpStatusCode.OK or HttpStatusCode.Created, answer.ToString());
        return JsonNode.Parse(answer.Body)!;
    }

    private async Task CheckLogsAsync(string address)
    {
        using var store = new KurrentEventStore(KurrentAddress.Parse(address), readOnly: true);
        foreach (string id in _ids)
        {
            List<StoredEvent> log = await store.ReadAsync(id, 1, default).ToListAsync();
            IEnumerable<(long, string)> acknowledged = _acknowledged
                .Where(report => report.Key.Portfolio == id)
                .Select(report => (report.Value, report.Key.ReportId));
            IEnumerable<(long, string)> completed = log
                .Where(stored => stored.Type == "task-completed")
                .Select(stored => (stored.Version, JsonNode.Parse(stored.Data)!["report"]!.Text("reportId")));
            Assert.Equal(acknowledged.Order(), completed);

            IEnumerable<string> received = _commandIds
                .Where(attempt => attempt.Key.Portfolio == id)
                .Select(attempt => attempt.Value);
            IEnumerable<string> decided = log
                .Where(stored => stored.Type == "decision-made")
                .SelectMany(stored => JsonNode.Parse(stored.Data)!["start"]!.AsArray())
                .Select(start => start!.Text("commandId"));
            Assert.Equal(received.Order(), decided.Order());
            await RunAsync("verify", "--store", address, "--portfolio", id, "--heads", HeadsOf(0), "--redecide");
        }
    }

    /// <summary>The way back ends in a new server, since the cluster has the logs already.</summary>
    private async Task CopyOutAndBackAsync(string store)
    {
        string file = $"sqlite:{_folder.PathOf("copy.db")}";
        JsonArray logs = await CopyAsync(store, file);
        Assert.Equal(new long[Portfolios], (await CopyAsync(file, store)).Select(log => (long)log!["copied"]!));

        await using var second = new RealCluster(1);
        await second.LeaderAsync();
        Assert.Equal(logs.ToJsonString(), (await CopyAsync(file, second.ConnectionString)).ToJsonString());
        foreach (string id in _ids)
        {
            await RunAsync("verify", "--store", second.ConnectionString, "--portfolio", id, "--heads", HeadsOf(1));
        }

        Say($"{logs.Sum(log => (long)log!["copied"]!)} events copied to SQLite and back.");
    }

    private static async Task<JsonArray> CopyAsync(string from, string to) =>
        (await RunAsync("copy", "--from", from, "--to", to))["portfolios"]!.AsArray();

    private static async Task<JsonNode> RunAsync(params string[] arguments)
    {
        Finished finished = await AmsaaProcess.RunAsync([.. arguments, "--json"]);
        Assert.True(finished.ExitCode == 0, finished.Output + finished.Error);
        return JsonNode.Parse(finished.Output)!;
    }

    private static void Say(string line) => TestContext.Current.TestOutputHelper!.WriteLine(line);
}
