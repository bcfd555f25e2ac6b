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
internal static class DemoCommand
{
    // A future in which some molecules fail and some reach the market.
    private const ulong DefaultSeed = 1;
    private const int DeadlinesPerTick = 3;

    // The same example on the real clock, with no simulated labs, for a person to steer.
    private const string YourTurn = "your-turn";

    private static readonly TimeSpan DefaultTick = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    public static Command Create()
    {
        Option<TimeSpan?> tick = CommonOptions.Duration("--tick", $"The real time that a quarter of a year takes. [default: {Durations.Format(DefaultTick)}]");
        Option<ulong?> seed = CommonOptions.Seed($"Chooses how the trials end. [default: {DefaultSeed}]");
        Option<bool> exit = new("--exit") { Description = "Stop when the run ends, as --json does. Otherwise the dashboard stays up until Ctrl-C." };
        var command = new Command("demo", "Run the daemon and its dashboard on an example pipeline, with simulated labs and a fast clock.") { tick, seed, exit };
        command.SetAction((parsed, stop) => RunAsync(
            parsed.GetValue(tick) ?? DefaultTick, parsed.GetValue(seed) ?? DefaultSeed, parsed.GetValue(CommonOptions.Json), parsed.GetValue(exit), stop));
        return command;
    }

    private static async Task RunAsync(TimeSpan tick, ulong seed, bool json, bool exit, CancellationToken stop)
    {
        if (tick < Limits.ShortestTick)
        {
            throw new CommandException(ExitCode.BadInput, $"--tick must be at least {Durations.Format(Limits.ShortestTick)}.");
        }

        Portfolio example = LoadExample();
        var narrator = new DemoNarrator(json ? Terminal.Error : Terminal.Out, example, tick);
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
            await HostAsync(
                daemon,
                async http =>
                {
                    narrator.Open(daemon.Urls.First());
                    await DefineAsync(http, example with { Name = YourTurn, Start = null, RequireApproval = true }, stop);
                    PortfolioView end = await PlayAsync(http, example with { Tick = tick, Start = null }, seed, narrator, stop);
                    narrator.Close(end);
                    if (json)
                    {
                        Terminal.WriteJson(new { profit = end.Profit, decisions = narrator.Decisions, events = end.Version });
                    }
                    else if (!exit)
                    {
                        narrator.Invite(daemon.Urls.First(), YourTurn);
                        await daemon.WaitForShutdownAsync(stop);
                    }
                },
                stop);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task HostAsync(WebApplication daemon, Func<HttpClient, Task> play, CancellationToken stop)
    {
        try
        {
            await daemon.StartAsync(stop);
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(daemon.Urls.First()) };
            await play(http);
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

    private static async Task<PortfolioView> PlayAsync(HttpClient http, Portfolio fast, ulong seed, DemoNarrator narrator, CancellationToken stop)
    {
        string route = await DefineAsync(http, fast, stop);
        var labs = new HttpLabs(http, route, fast, new FakeLabWork(fast, seed), TimeProvider.System, narrator.TellTrouble);
        for (long told = 0; ; await Task.Delay(PollInterval, stop))
        {
            await labs.PollAsync(stop);

            // The state is read before the events, so that the last of them are told before the end.
            PortfolioView? state = await http.GetFromJsonAsync<PortfolioView>(route, WireJson.Options, stop);
            foreach (LoggedEvent logged in await http.GetFromJsonAsync<LoggedEvent[]>($"{route}/events?from={told + 1}", stop) ?? [])
            {
                narrator.Tell(logged);
                told = logged.Version;
            }

            if (state is { Status: PortfolioStatus.Finished or PortfolioStatus.Idle or PortfolioStatus.Archived })
            {
                return state;
            }
        }
    }

    private static Portfolio LoadExample()
    {
        using var bytes = new MemoryStream();
        using Stream? embedded = typeof(DemoCommand).Assembly.GetManifestResourceStream("pipeline.json");
        embedded?.CopyTo(bytes);
        return PortfolioReader.Read(bytes.ToArray()).Portfolio ?? throw new InvalidDataException("The built-in example is damaged.");
    }
}
