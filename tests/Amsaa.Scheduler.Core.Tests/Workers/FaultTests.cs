using System.Text.Json.Nodes;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Core.Tests.Workers;

public sealed class FaultTests : StoreTest
{
    [Fact]
    public async Task Two_daemons_on_one_store_answer_alike_and_command_each_task_once()
    {
        await using HostedDaemon one = await HostedDaemon.StartAsync(StorePath);
        await using HostedDaemon other = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient[] both = [one.Portfolio(), other.Portfolio()];
        await both[0].StartAsync(Samples.Portfolio(projects: 8, labs: 4));

        await Eventually.HoldsAsync(
            async () =>
            {
                JsonNode[] commands = await both[1].CommandsAsync();
                Answer[] answers = await Task.WhenAll(
                    from command in commands
                    from daemon in both
                    select daemon.ReportAsync(Samples.Completion(command)));
                Assert.Equal(commands.Length, answers.Count(answer => !(bool)answer.Expect(OK)["repeat"]!));
                return (await both[0].StateAsync()).Text("status") == "finished";
            },
            () => "the portfolio to finish");

        Assert.Equal(await both[0].GetAsync(), await both[1].GetAsync());
        JsonNode[] decisions = await both[0].EventsAsync("decision-made");
        Assert.Equal(16, decisions.Sum(stored => stored["data"]!["start"]!.AsArray().Count));
    }

    [Fact]
    public async Task While_the_store_is_away_nothing_is_acknowledged_and_the_daemon_is_not_ready()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        object report = Samples.Completion((await portfolio.StartAsync(Samples.Portfolio()))[0]);

        using (StoreFile.Lock(StorePath))
        {
            (await portfolio.ReportAsync(report)).Expect(ServiceUnavailable);
            JsonNode health = (await daemon.GetAsync("/health/ready")).Expect(ServiceUnavailable);
            Assert.Contains("locked", health["checks"]!.Text("store"));
            (await daemon.GetAsync("/health/live")).Expect(OK);
        }

        (await daemon.GetAsync("/health/ready")).Expect(OK);
        Assert.False((bool)(await portfolio.ReportAsync(report)).Expect(OK)["repeat"]!);
    }

    [Fact]
    public async Task An_append_whose_answer_is_lost_is_not_made_twice()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(
            HostedDaemon.SettingsFor(StorePath),
            services => services.AddSingleton<IEventStore>(_ => new FakeMuteStore(new SqliteEventStore(StorePath))));
        PortfolioClient portfolio = daemon.Portfolio();
        (await portfolio.PutAsync(Samples.Portfolio())).Expect(ServiceUnavailable);
        await portfolio.WaitForStatusAsync("running");
        object report = Samples.Completion((await portfolio.CommandsAsync())[0]);

        (await portfolio.ReportAsync(report)).Expect(ServiceUnavailable);
        Assert.True((bool)(await portfolio.ReportAsync(report)).Expect(OK)["repeat"]!);
        await portfolio.WaitForStatusAsync("running");

        Assert.Equal(
            ["portfolio-defined", "decision-made", "task-completed", "decision-made"],
            (await portfolio.EventsAsync()).Select(stored => stored.Text("type")));
    }

    [Fact]
    public async Task A_damaged_log_stops_only_its_own_portfolio_until_it_is_put_right()
    {
        object badReport;
        object goodReport;
        await using (HostedDaemon first = await HostedDaemon.StartAsync(StorePath))
        {
            badReport = Samples.Completion((await first.Portfolio("bad").StartAsync(Samples.Portfolio()))[0]);
            goodReport = Samples.Completion((await first.Portfolio("good").StartAsync(Samples.Portfolio()))[0]);
        }

        StoreFile.Run(StorePath, "UPDATE events SET actor = 'someone' WHERE portfolio = 'bad' AND version = 2");
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient bad = daemon.Portfolio("bad");
        PortfolioClient good = daemon.Portfolio("good");

        JsonNode problem = (await bad.ReportAsync(badReport)).Expect(InternalServerError);
        Assert.Contains("damaged at version 2", problem.Text("detail"));
        Assert.Equal(2, (await bad.EventsAsync()).Length);
        Assert.Contains("\"bad\"", (await daemon.GetAsync("/health/ready")).Expect(OK)["checks"]!.Text("logs"));
        (await good.ReportAsync(goodReport)).Expect(OK);
        await good.WaitForEventsAsync("decision-made", 2);

        StoreFile.Run(StorePath, "UPDATE events SET actor = 'daemon' WHERE portfolio = 'bad' AND version = 2");
        (await bad.ReportAsync(badReport)).Expect(OK);
        Assert.Equal("healthy", (await daemon.GetAsync("/health/ready")).Expect(OK).Text("status"));
    }

    [Fact]
    public async Task A_log_cut_short_under_the_daemon_stops_its_portfolio()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        JsonNode[] commands = await daemon.Portfolio().StartAsync(Samples.Portfolio());

        StoreFile.Run(StorePath, "DELETE FROM events WHERE version = 2");

        Answer answer = await daemon.Portfolio().ReportAsync(Samples.Completion(commands[0]));
        Assert.Contains("removed", answer.Expect(InternalServerError).Text("detail"));
        (await daemon.Portfolio().GetAsync("/commands")).Expect(InternalServerError);
    }

    /// <summary>Stores everything, but the answer to every append is lost.</summary>
    private sealed class FakeMuteStore(IEventStore real) : IEventStore
    {
        public async Task<bool> TryAppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation)
        {
            await real.TryAppendAsync(events, cancellation);
            throw new StoreUnavailableException("The answer was lost.");
        }

        public IAsyncEnumerable<StoredEvent> ReadAsync(
            string portfolio, long fromVersion, CancellationToken cancellation) =>
            real.ReadAsync(portfolio, fromVersion, cancellation);

        public Task<IReadOnlyList<string>> ListPortfoliosAsync(CancellationToken cancellation) =>
            real.ListPortfoliosAsync(cancellation);

        public IAsyncEnumerable<LogGrowth> SubscribeAsync(CancellationToken cancellation) =>
            real.SubscribeAsync(cancellation);

        public Task ProbeAsync(CancellationToken cancellation) => real.ProbeAsync(cancellation);

        public void Dispose() => real.Dispose();
    }
}
