using System.Collections.Concurrent;
using System.Diagnostics;
using Amsaa.Testing.Brokers;
using RabbitMQ.Client;

namespace Amsaa.Benchmarks.Traffic;

/// <param name="Latencies">From when each report was due to be sent until its lab had the next command, in rising milliseconds.</param>
/// <param name="CpuMs">The daemon's, for each report.</param>
internal sealed record Measured(double ReportsPerSecond, double[] Latencies, double CpuMs)
{
    public double Percentile(double share) => Latencies[(int)(share * (Latencies.Length - 1))];
}

/// <summary>A real daemon with <c>priority</c> on SQLite and otherwise its defaults, and labs that keep it busy.</summary>
internal sealed class Rig : IAsyncDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _url = $"http://127.0.0.1:{Loopback.FreePort()}";
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly BrokerFixture _brokers = new();
    private ChildProcess? _daemon;
    private IConnection? _connection;
    private Site[] _sites = [];

    public long ResidentBytes => Process.GetProcessById(_daemon!.Id).WorkingSet64;

    /// <param name="history">Finished projects in each portfolio's log.</param>
    /// <param name="tasks">For each project of the portfolio with this number.</param>
    public async Task StartAsync(int portfolios, int history, bool withBroker, Func<int, int> tasks)
    {
        string store = _folder.PathOf("amsaa.db");
        string[] ids = [.. Enumerable.Range(0, portfolios).Select(number => $"p{number}")];
        await Pipelines.WriteHistoryAsync(store, history > 0 ? ids : [], history);
        string? broker = withBroker ? (await _brokers.GetAsync()).Url : null;
        _daemon = AmsaaProcess.StartAsShipped(["serve", "--urls", _url, "--store", $"sqlite:{store}", "--planner", "priority", .. broker is null ? [] : (string[])["--broker", broker]]);
        await _daemon.WaitForTextAsync("Listening on");
        _http.BaseAddress = new Uri($"{_url}/api/v1/portfolios/");
        await Eventually.HoldsAsync(async () => (await _http.GetAsync("/health/ready")).IsSuccessStatusCode, () => "the daemon to be ready");

        ILink link = broker is null ? new HttpLink(_http) : await ConnectAsync(broker);
        _sites = [.. ids.Select(id => new Site(id, _http, link))];
        await Parallel.ForAsync(0, portfolios, async (number, _) => await _sites[number].OpenAsync(tasks(number), history));
    }

    /// <summary>Each site sends once in each period, at a random moment of it. One that falls behind is timed from that moment.</summary>
    public async Task<Measured> DriveAsync(int reportsPerSecond, TimeSpan length)
    {
        TimeSpan period = TimeSpan.FromSeconds((double)_sites.Length / reportsPerSecond), cpu = Process.GetProcessById(_daemon!.Id).TotalProcessorTime;
        int rounds = (int)Math.Ceiling(length / period), reports = rounds * _sites.Length;
        var latencies = new ConcurrentBag<double>();
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(_sites.Select(async (site, number) =>
        {
            var random = new Random(number);
            for (int round = 0; round < rounds; round++)
            {
                TimeSpan due = period * (round + random.NextDouble());
                await Task.Delay((int)Math.Max(0, Math.Ceiling((due - clock.Elapsed).TotalMilliseconds)));
                if (await site.StepAsync())
                {
                    latencies.Add((clock.Elapsed - due).TotalMilliseconds);
                }
            }
        }));
        return new Measured(reports / clock.Elapsed.TotalSeconds, [.. latencies.Order()], (Process.GetProcessById(_daemon.Id).TotalProcessorTime - cpu).TotalMilliseconds / reports);
    }

    public async ValueTask DisposeAsync()
    {
        _http.Dispose();
        await (_daemon?.DisposeAsync() ?? ValueTask.CompletedTask);
        await _brokers.DisposeAsync();
        await (_connection?.DisposeAsync() ?? ValueTask.CompletedTask);
        _folder.Dispose();
    }

    private async Task<ILink> ConnectAsync(string broker)
    {
        _connection = await new ConnectionFactory { Uri = new Uri(broker), AutomaticRecoveryEnabled = false }.CreateConnectionAsync();
        return new AmqpLink(await _connection.CreateChannelAsync(new CreateChannelOptions(true, true)), await _connection.CreateChannelAsync());
    }
}
