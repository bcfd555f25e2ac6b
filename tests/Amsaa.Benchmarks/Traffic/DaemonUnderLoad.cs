using System.Collections.Concurrent;
using System.Diagnostics;
using Amsaa.Testing.Brokers;
using RabbitMQ.Client;

namespace Amsaa.Benchmarks.Traffic;

/// <summary>A real daemon with <c>priority</c>, SQLite and other defaults, and labs that keep it busy.</summary>
internal sealed class DaemonUnderLoad : IAsyncDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _url = $"http://127.0.0.1:{Loopback.FreePort()}";
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly BrokerFixture _brokers = new();
    private ChildProcess? _daemon;
    private IConnection? _connection;
    private PortfolioLabs[] _portfolios = [];

    public long ResidentBytes => Process.GetProcessById(_daemon!.Id).WorkingSet64;

    private TimeSpan CpuTime => Process.GetProcessById(_daemon!.Id).TotalProcessorTime;

    /// <param name="history">Finished projects in each portfolio's log.</param>
    /// <param name="tasks">For each project of the portfolio with this number.</param>
    public async Task StartAsync(int portfolios, int history, bool withBroker, Func<int, int> tasks)
    {
        string store = _folder.PathOf("amsaa.db");
        string[] ids = [.. Enumerable.Range(0, portfolios).Select(number => $"p{number}")];
        await Pipelines.WriteHistoryAsync(store, history > 0 ? ids : [], history);
        string? broker = withBroker ? (await _brokers.GetAsync()).Url : null;
        string[] brokerOption = broker is null ? [] : ["--broker", broker];
        _daemon = AmsaaProcess.StartAsShipped(
            ["serve", "--urls", _url, "--store", $"sqlite:{store}", "--planner", "priority", .. brokerOption]);
        await _daemon.WaitForTextAsync("Listening on");
        _http.BaseAddress = new Uri($"{_url}/api/v1/portfolios/");
        await Eventually.HoldsAsync(
            async () => (await _http.GetAsync("/health/ready")).IsSuccessStatusCode, () => "the daemon to be ready");

        ILabTransport transport = broker is null ? new HttpTransport(_http) : await ConnectAsync(broker);
        _portfolios = [.. ids.Select(id => new PortfolioLabs(id, _http, transport))];
        await Parallel.ForAsync(
            0, portfolios, async (number, _) => await _portfolios[number].OpenAsync(tasks(number), history));
    }

    /// <summary>
    /// Each portfolio's labs report once in each period, at a random moment of it. If they fall behind, the report is
    /// still timed from that moment.
    /// </summary>
    public async Task<LoadResult> DriveAsync(int reportsPerSecond, TimeSpan length)
    {
        TimeSpan period = TimeSpan.FromSeconds((double)_portfolios.Length / reportsPerSecond);
        TimeSpan cpuBefore = CpuTime;
        int rounds = (int)Math.Ceiling(length / period);
        int reports = rounds * _portfolios.Length;
        var latencies = new ConcurrentBag<double>();
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(_portfolios.Select(async (labs, number) =>
        {
            var random = new Random(number);
            for (int round = 0; round < rounds; round++)
            {
                TimeSpan due = period * (round + random.NextDouble());
                await Task.Delay((int)Math.Max(0, Math.Ceiling((due - clock.Elapsed).TotalMilliseconds)));
                if (await labs.ReportNextAsync())
                {
                    latencies.Add((clock.Elapsed - due).TotalMilliseconds);
                }
            }
        }));
        double rate = reports / clock.Elapsed.TotalSeconds;
        return new LoadResult(rate, [.. latencies.Order()], (CpuTime - cpuBefore).TotalMilliseconds / reports);
    }

    public async ValueTask DisposeAsync()
    {
        _http.Dispose();
        await (_daemon?.DisposeAsync() ?? ValueTask.CompletedTask);
        await _brokers.DisposeAsync();
        await (_connection?.DisposeAsync() ?? ValueTask.CompletedTask);
        _folder.Dispose();
    }

    private async Task<ILabTransport> ConnectAsync(string broker)
    {
        var factory = new ConnectionFactory { Uri = new Uri(broker), AutomaticRecoveryEnabled = false };
        _connection = await factory.CreateConnectionAsync();
        IChannel confirming = await _connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        return new AmqpTransport(confirming, await _connection.CreateChannelAsync());
    }
}
