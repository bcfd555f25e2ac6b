using System.CommandLine;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.SimulatedLabs;

namespace Amsaa.Scheduler.Cli.Serving;

/// <summary>The real daemon and simulated labs in one process, talking over HTTP as they would in a lab.</summary>
internal sealed class DemoCommand : Command
{
    // A future in which some molecules fail and some reach the market.
    private const ulong DefaultSeed = 1;
    private const int DeadlinesPerTick = 3;

    // The same example on the real clock, with no simulated labs, for a person to try.
    private const string YourTurn = "your-turn";

    private static readonly TimeSpan DefaultTick = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly Option<TimeSpan?> _tick = NewOption.Duration(
        "--tick", $"The real time that a quarter of a year takes. [default: {Durations.Format(DefaultTick)}]");
    private readonly Option<ulong?> _seed = CommonOptions.Seed($"Chooses how the trials end. [default: {DefaultSeed}]");
    private readonly Option<bool> _exit = NewOption.Flag(
        "--exit", "Stop when the run ends, as --json does. Otherwise the dashboard stays up until Ctrl-C.");

    public DemoCommand()
        : base("demo", "Run the daemon and its dashboard on an example pipeline, with simulated labs and a fast clock.")
    {
        this.AddAll(_tick, _seed, _exit);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        TimeSpan tick = parsed.GetValue(_tick) ?? DefaultTick;
        if (tick < Limits.ShortestTick)
        {
            throw new BadInputException($"--tick must be at least {Durations.Format(Limits.ShortestTick)}.");
        }

        Portfolio example = LoadExample();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("amsaa-demo-");
        try
        {
            await using WebApplication daemon = Daemon.Build(new DaemonSettings
            {
                Urls = "http://127.0.0.1:0",
                Store = new StoreAddress(Path.Combine(folder.FullName, "demo.db")),
                Deadline = tick / DeadlinesPerTick,
                FastForward = new FastForward(example.Name, example.Start ?? DateTimeOffset.UtcNow, example.Tick),
            });
            await ServeAsync(daemon, example, tick, parsed, stop);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private async Task ServeAsync(
        WebApplication daemon, Portfolio example, TimeSpan tick, ParseResult parsed, CancellationToken stop)
    {
        var narrator = new DemoNarrator(Terminal.ForMessages(parsed.WantsJson()), example, tick);
        try
        {
            await daemon.StartAsync(stop);
            string url = daemon.Urls.First();
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(url) };
            narrator.WriteIntroduction(url);
            await DefineAsync(http, example with { Name = YourTurn, Start = null, RequireApproval = true }, stop);
            Portfolio fast = example with { Tick = tick, Start = null };
            PortfolioView end = await PlayAsync(http, fast, parsed.GetValue(_seed) ?? DefaultSeed, narrator, stop);
            narrator.WriteSummary(end);
            if (parsed.WantsJson())
            {
                Terminal.WriteJson(new { profit = end.Profit, decisions = narrator.Decisions, events = end.Version });
            }
            else if (!parsed.GetValue(_exit))
            {
                narrator.WriteInvitation(url, YourTurn);
                await daemon.WaitForShutdownAsync(stop);
            }
        }
        catch (HttpRequestException) when (daemon.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            // Ctrl-C reached the daemon first.
            throw new OperationCanceledException();
        }
        finally
        {
            await daemon.StopAsync(CancellationToken.None);
        }
    }

    /// <returns>Its route.</returns>
    private static async Task<string> DefineAsync(HttpClient http, Portfolio portfolio, CancellationToken stop)
    {
        string route = $"/api/v1/portfolios/{portfolio.Name}";
        using var file = new ByteArrayContent(PortfolioWriter.Write(portfolio));
        using HttpResponseMessage defined = await http.PutAsync(route, file, stop);
        defined.EnsureSuccessStatusCode();
        return route;
    }

    private static async Task<PortfolioView> PlayAsync(
        HttpClient http, Portfolio fast, ulong seed, DemoNarrator narrator, CancellationToken stop)
    {
        string route = await DefineAsync(http, fast, stop);
        var fakeWork = new FakeLabWork(fast, seed);
        var labs = new HttpLabs(http, route, fast, fakeWork, TimeProvider.System, narrator.WriteLabWarning);
        long lastVersion = 0;
        while (true)
        {
            await labs.PollAsync(stop);

            // The state is read before the events, so that the last of them are shown before the summary.
            PortfolioView? state = await http.GetFromJsonAsync<PortfolioView>(route, WireJson.Options, stop);
            string newEvents = $"{route}/events?from={lastVersion + 1}";
            foreach (LoggedEvent logged in await http.GetFromJsonAsync<LoggedEvent[]>(newEvents, stop) ?? [])
            {
                narrator.WriteEvent(logged);
                lastVersion = logged.Version;
            }

            if (state is { Status: PortfolioStatus.Finished or PortfolioStatus.Idle or PortfolioStatus.Archived })
            {
                return state;
            }

            await Task.Delay(PollInterval, stop);
        }
    }

    private static Portfolio LoadExample()
    {
        using var bytes = new MemoryStream();
        using Stream? embedded = typeof(DemoCommand).Assembly.GetManifestResourceStream("pipeline.json");
        embedded?.CopyTo(bytes);
        return PortfolioReader.Read(bytes.ToArray()).Portfolio
            ?? throw new InvalidDataException("The built-in example is damaged.");
    }
}
