using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests.Soak;

/// <summary>Two replicas on one store, under load, while they are killed and their broker is restarted. docs/testing.md says how to run it in full.</summary>
[Collection<SharedBroker>]
public sealed class SoakTests(BrokerFixture brokers) : IDisposable
{
    private const int ReportsAFault = 24;

    private static readonly (int Kills, int Restarts) Size = Environment.GetEnvironmentVariable("AMSAA_TEST_SOAK") == "full" ? (50, 3) : (4, 1);
    private static readonly string[] Portfolios = ["soak-a", "soak-b", "soak-c", "soak-d"];

    // At most one project in seven ends after the first of its two tasks, so this leaves work over after the last fault.
    private static readonly int Projects = (Size.Kills + Size.Restarts) * ReportsAFault / Portfolios.Length * 6 / 10;

    private readonly Workload _workload = new();
    private readonly List<Task> _labs = [];
    private ServedDaemon[] _replicas = [];

    [Fact]
    public async Task Two_replicas_lose_nothing_to_kills_and_broker_restarts()
    {
        IBroker broker = await brokers.GetAsync();
        await broker.ClearAsync();

        // A real search is slow enough to go through the queue of plans, and to be killed in.
        string[] options = ["--broker", broker.Url, "--deadline", "30ms"];
        await using var one = new ServedDaemon(options);
        await using var other = new ServedDaemon(options) { StorePath = one.StorePath };
        _replicas = [one, other];
        await Task.WhenAll(_replicas.Select(StartAsync));

        using var stop = new CancellationTokenSource();
        try
        {
            await OpenLabsAsync(broker, stop.Token);
            await CauseFaultsAsync(broker);
            _workload.Allow(Portfolios.Length * Projects * 2);
            await WaitForReportsAsync(Portfolios.Length * Enumerable.Range(1, Projects).Sum(number => Workload.Fails($"P{number}") ? 1 : 2));
            await Task.WhenAll(Portfolios.Select(id => one.Portfolio(id).WaitForStatusAsync("finished")));
        }
        finally
        {
            await stop.CancelAsync();
            await Task.WhenAll(_labs).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        }

        await CheckAsync(broker);
    }

    public void Dispose() => _workload.Dispose();

    private static async Task StartAsync(ServedDaemon replica)
    {
        await replica.StartAsync();
        await replica.WaitForReadinessAsync();
    }

    private static string QueueOf(string portfolio, int lab) => $"amsaa.commands.{portfolio}.Lab_20{lab}";

    private async Task OpenLabsAsync(IBroker broker, CancellationToken stop)
    {
        foreach ((int place, string id) in Portfolios.Index())
        {
            (await _replicas[place % 2].Portfolio(id).PutAsync(Samples.Portfolio(Projects, labs: 3))).Expect(HttpStatusCode.Created);
            _labs.Add(new QueueLab(broker, QueueOf(id, 1), _workload).RunAsync(stop));
            _labs.Add(new QueueLab(broker, QueueOf(id, 2), _workload).RunAsync(stop));
            _labs.Add(new PollingLab([.. _replicas.Select(replica => replica.Portfolio(id))], "Lab 3", _workload).RunAsync(stop));
        }
    }

    private async Task CauseFaultsAsync(IBroker broker)
    {
        var random = new Random(3);
        int restarts = 0;
        for (int kills = 0; kills < Size.Kills;)
        {
            // The fault comes early in a burst of reports, so it can land in an append, a plan or a send.
            int target = _workload.Confirmed.Count + random.Next(1, ReportsAFault / 2);
            _workload.Allow(ReportsAFault);
            await WaitForReportsAsync(target);
            if (restarts < kills * (Size.Restarts + 1) / Size.Kills)
            {
                await broker.StopAsync();
                await broker.StartAsync();
                restarts++;
            }
            else
            {
                // Each is killed in turn, and then both at once, which leaves nobody to take over.
                ServedDaemon[] victims = kills % 4 < 2 ? [_replicas[kills % 4]] : _replicas;
                Assert.All(victims, victim => Assert.False(victim.Process.HasExited, victim.Process.Error));
                await Task.WhenAll(victims.Select(victim => victim.Process.KillAsync()));
                await Task.WhenAll(victims.Select(StartAsync));
                kills += victims.Length;
            }
        }

        Assert.Equal(Size.Restarts, restarts);
    }

    /// <summary>Gives up only when the labs get nowhere, however long the whole takes.</summary>
    private async Task WaitForReportsAsync(int count)
    {
        for (int reached; (reached = _workload.Confirmed.Count) < count;)
        {
            await Eventually.HoldsAsync(
                () => Task.FromResult(_workload.Confirmed.Count > reached || _labs.Exists(lab => lab.IsCompleted)),
                () => $"report {reached + 1}, after:\n{string.Join("\n", _replicas.Select(replica => replica.Process.Error))}");
            await (_labs.Find(lab => lab.IsCompleted) ?? Task.CompletedTask);
        }
    }

    private async Task CheckAsync(IBroker broker)
    {
        // The queues of the labs on HTTP still hold all that was ever sent to them.
        await using AmqpClient client = await AmqpClient.ConnectAsync(broker);
        Array.ForEach(await client.TakeCommandsAsync(Portfolios.SelectMany(id => Enumerable.Range(1, 3).Select(lab => QueueOf(id, lab)))), _workload.Hear);
        Assert.All(
            _workload.Heard.GroupBy(command => (command.Text("portfolio"), command.Text("project"), command.Text("task"))),
            deliveries => Assert.Single(deliveries.DistinctBy(command => command.ToJsonString())));

        await Task.WhenAll(_replicas.Select(replica => replica.WaitForReadinessAsync()));
        Assert.Empty((await PortfolioClient.SendAsync(HttpMethod.Get, $"{_replicas[0].Url}/api/v1/parked")).Expect(HttpStatusCode.OK)["messages"]!.AsArray());
        int[] events = await Task.WhenAll(Portfolios.Select(CheckLogAsync));
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{Size.Kills} kills, {Size.Restarts} broker restarts, {_workload.Confirmed.Count} reports confirmed in {_workload.Sends} tries, {events.Sum()} events.");
    }

    private async Task<int> CheckLogAsync(string id)
    {
        JsonNode[] events = await _replicas[1].Portfolio(id).EventsAsync();
        ILookup<string, JsonNode> data = events.ToLookup(stored => stored.Text("type"), stored => stored["data"]!);
        string[] confirmed = [.. _workload.Confirmed.Where(command => command.Text("portfolio") == id).Select(command => command.Text("commandId")).Order()];
        Assert.Equal(confirmed, data["task-completed"].Select(done => done.Text("commandId")).Order());
        Assert.Equal(confirmed, data["decision-made"].SelectMany(decision => decision["start"]!.AsArray()).Select(start => start!.Text("commandId")).Order());
        Assert.Empty(data["report-rejected"]);

        decimal profit = Enumerable.Range(1, Projects).Sum(number => Workload.Fails($"P{number}") ? -15 : 9000 - 20 - 70);
        foreach (ServedDaemon replica in _replicas)
        {
            Assert.Equal(profit, (await replica.Portfolio(id).StateAsync())["profit"]!.GetValue<decimal>());
        }

        await _replicas[0].AssertVerifiesAsync(id);
        return events.Length;
    }
}
