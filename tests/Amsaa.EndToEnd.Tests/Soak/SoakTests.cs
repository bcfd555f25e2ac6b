using System.Net;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.Soak;

/// <summary>
/// Two replicas on one store, under load, while they are killed and their broker is restarted. docs/testing.md says how
/// to run it in full.
/// </summary>
[Collection<Restarts>]
public sealed class SoakTests(RestartableBroker broker) : IDisposable
{
    private const int ReportsPerFault = 24;

    private static readonly bool IsFull = Environment.GetEnvironmentVariable("AMSAA_TEST_SOAK") == "full";
    private static readonly int Kills = IsFull ? 50 : 4;
    private static readonly int BrokerRestarts = IsFull ? 3 : 1;
    private static readonly string[] Portfolios = ["soak-a", "soak-b", "soak-c", "soak-d"];

    // At most one project in seven ends after the first of its two tasks, so work is left over after the last fault.
    private static readonly int Projects = (Kills + BrokerRestarts) * ReportsPerFault / Portfolios.Length * 6 / 10;

    private readonly Workload _workload = new();
    private readonly List<Task> _labs = [];
    private ServedDaemon[] _replicas = [];

    [Fact]
    public async Task Two_replicas_lose_nothing_to_kills_and_broker_restarts()
    {
        VirtualHost host = await broker.TakeAsync();

        // A real search is slow enough to go through the queue of plans, and to be killed in.
        string[] options = ["--broker", host.Url, "--deadline", "30ms"];
        await using var one = new ServedDaemon(options);
        await using var other = new ServedDaemon(options) { StorePath = one.StorePath };
        _replicas = [one, other];
        await Task.WhenAll(_replicas.Select(replica => replica.StartReadyAsync()));

        using var stop = new CancellationTokenSource();
        try
        {
            await OpenLabsAsync(host, stop.Token);
            await CauseFaultsAsync(host);
            _workload.Allow(Portfolios.Length * Projects * 2);
            await WaitForReportsAsync(Portfolios.Length * SumOverProjects(ifFailed: 1, ifSucceeded: 2));
            await Task.WhenAll(Portfolios.Select(id => one.Portfolio(id).WaitForStatusAsync("finished")));
        }
        finally
        {
            await stop.CancelAsync();

            // A lab ends by throwing, as its work is cancelled.
            await Record.ExceptionAsync(() => Task.WhenAll(_labs));
        }

        await CheckAsync(host);
    }

    public void Dispose() => _workload.Dispose();

    private static int SumOverProjects(int ifFailed, int ifSucceeded) =>
        Enumerable.Range(1, Projects).Sum(number => Workload.Fails($"P{number}") ? ifFailed : ifSucceeded);

    private async Task OpenLabsAsync(VirtualHost host, CancellationToken stop)
    {
        foreach ((int place, string id) in Portfolios.Index())
        {
            PortfolioClient[] clients = [.. _replicas.Select(replica => replica.Portfolio(id))];
            (await clients[place % 2].PutAsync(Samples.Portfolio(Projects, labs: 3))).Expect(HttpStatusCode.Created);
            _labs.Add(new QueueLab(host, AmqpClient.QueueOf(id, 1), _workload).RunAsync(stop));
            _labs.Add(new QueueLab(host, AmqpClient.QueueOf(id, 2), _workload).RunAsync(stop));
            _labs.Add(new PollingLab(clients, "Lab 3", _workload).RunAsync(stop));
        }
    }

    private async Task CauseFaultsAsync(VirtualHost host)
    {
        var random = new Random(3);
        int restarts = 0;
        int kills = 0;
        while (kills < Kills)
        {
            // The fault comes early in a burst of reports, so it can land in an append, a plan or a send.
            int target = _workload.Confirmed.Count + random.Next(1, ReportsPerFault / 2);
            _workload.Allow(ReportsPerFault);
            await WaitForReportsAsync(target);
            if (restarts < kills * (BrokerRestarts + 1) / Kills)
            {
                await host.Broker.StopAsync();
                await host.Broker.StartAsync();
                restarts++;
            }
            else
            {
                // Each is killed in turn, and then both at once, which leaves nobody to take over.
                ServedDaemon[] victims = kills % 4 < 2 ? [_replicas[kills % 4]] : _replicas;
                Assert.All(victims, victim => Assert.False(victim.Process.HasExited, victim.Process.Error));
                await Task.WhenAll(victims.Select(victim => victim.Process.KillAsync()));
                await Task.WhenAll(victims.Select(victim => victim.StartReadyAsync()));
                kills += victims.Length;
            }
        }

        Assert.Equal(BrokerRestarts, restarts);
    }

    /// <summary>Gives up only when the labs get nowhere, however long the whole takes.</summary>
    private async Task WaitForReportsAsync(int count)
    {
        while (_workload.Confirmed.Count < count)
        {
            int next = Math.Min(_workload.Confirmed.Count + 1, count);
            IEnumerable<string> logs = _replicas.Select(replica => replica.Process.Error);
            await Eventually.HoldsAsync(
                () => Task.FromResult(_workload.Confirmed.Count >= next || _labs.Exists(lab => lab.IsCompleted)),
                () => $"report {next}, after:\n{string.Join("\n", logs)}");

            // A lab that has ended has failed, and awaiting it throws its error.
            await (_labs.Find(lab => lab.IsCompleted) ?? Task.CompletedTask);
        }
    }

    private async Task CheckAsync(VirtualHost host)
    {
        // The queues of the labs on HTTP still hold all that was ever sent to them.
        await using AmqpClient client = await host.ConnectAsync();
        IEnumerable<string> queues =
            from id in Portfolios
            from lab in Enumerable.Range(1, 3)
            select AmqpClient.QueueOf(id, lab);
        JsonNode[] received = [.. _workload.Received, .. await client.DrainAsync(queues)];
        Assert.All(
            received.GroupBy(command => (command.Text("portfolio"), command.Text("project"), command.Text("task"))),
            deliveries => Assert.Single(deliveries.AsJson().Distinct()));

        await Task.WhenAll(_replicas.Select(replica => replica.WaitForReadinessAsync()));
        Assert.Empty(await _replicas[0].ParkedAsync());
        int[] events = await Task.WhenAll(Portfolios.Select(CheckLogAsync));
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{Kills} kills, {BrokerRestarts} broker restarts, "
            + $"{_workload.Confirmed.Count} reports confirmed in {_workload.Sends} tries, {events.Sum()} events.");
    }

    /// <returns>How many events the log has.</returns>
    private async Task<int> CheckLogAsync(string id)
    {
        JsonNode[] events = await _replicas[1].Portfolio(id).EventsAsync();
        ILookup<string, JsonNode> data = events.ToLookup(stored => stored.Text("type"), stored => stored["data"]!);
        string[] confirmed = _workload.Confirmed.Where(command => command.Text("portfolio") == id).Texts("commandId");
        string[] commanded = data["decision-made"].SelectMany(decision => decision.Items("start")).Texts("commandId");
        Assert.Equal(confirmed.Order(), data["task-completed"].Texts("commandId").Order());
        Assert.Equal(confirmed.Order(), commanded.Order());
        Assert.Empty(data["report-rejected"]);

        decimal profit = SumOverProjects(ifFailed: -15, ifSucceeded: 9000 - 20 - 70);
        foreach (ServedDaemon replica in _replicas)
        {
            Assert.Equal(profit, await replica.Portfolio(id).ProfitAsync());
        }

        await _replicas[0].AssertVerifiesAsync(id);
        return events.Length;
    }
}
