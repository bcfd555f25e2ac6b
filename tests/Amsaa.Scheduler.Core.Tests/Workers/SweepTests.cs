using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Storage;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Amsaa.Scheduler.Core.Tests.Workers;

public sealed class SweepTests : StoreTest
{
    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2027, 1, 4, 8, 0, 0, TimeSpan.Zero));

    [Fact]
    public async Task A_replica_follows_what_another_appends()
    {
        await using HostedDaemon one = await HostedDaemon.StartAsync(StorePath);
        await using HostedDaemon other = await HostedDaemon.StartAsync(StorePath);
        await one.Portfolio().StartAsync(Samples.Portfolio(labs: 4));
        await one.Portfolio().ReportAsync(new { type = "lab-down", reportId = "1", lab = "Lab 4" });

        await WaitForLabsAsync(other, busy: 2, down: 1);
    }

    [Theory]
    [InlineData(-24)]
    [InlineData(24)]
    public async Task The_sweep_goes_on_after_the_clock_steps(int hours)
    {
        var clock = new FakeSteppingClock();
        await using HostedDaemon daemon = await StartAsync(clock);
        JsonNode[] commands = await daemon.Portfolio().StartAsync(Samples.Portfolio());
        await WaitForLabsAsync(daemon, busy: 2);

        clock.Step = TimeSpan.FromHours(hours);
        await daemon.Portfolio().ReportAsync(Samples.Completion(commands[0], success: false));

        await WaitForLabsAsync(daemon, busy: 1);
    }

    [Fact]
    public async Task A_finished_portfolio_leaves_memory_and_comes_back_as_it_was()
    {
        await using HostedDaemon daemon = await StartAsync(_clock);
        object report = await FinishAndUnloadAsync(daemon);

        Assert.True((bool)(await daemon.Portfolio().ReportAsync(report)).Expect(HttpStatusCode.OK)["repeat"]!);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_event_that_is_removed_or_replaced_while_its_log_is_out_of_memory_is_damage(bool isReplaced)
    {
        await using HostedDaemon daemon = await StartAsync(_clock);
        object report = await FinishAndUnloadAsync(daemon);
        CancellationToken cancel = TestContext.Current.CancellationToken;
        IEventStore store = daemon.Services.GetRequiredService<IEventStore>();
        List<StoredEvent> events = await store.ReadAsync(daemon.Portfolio().Id, 1, cancel).ToListAsync(cancel);

        StoreFile.Run(StorePath, "DELETE FROM events WHERE version = 4");
        if (isReplaced)
        {
            StoredEvent forged = new HashChain(3, events[2].Hash).Seal(events[3] with { Actor = "someone" });
            Assert.True(await store.TryAppendAsync([forged], cancel));
        }

        JsonNode problem = (await daemon.Portfolio().ReportAsync(report)).Expect(HttpStatusCode.InternalServerError);
        Assert.Contains("damaged at version 4", problem.Text("detail"));
    }

    private static Task WaitForLabsAsync(HostedDaemon daemon, int busy, int down = 0)
    {
        Sweep sweep = daemon.Services.GetRequiredService<Sweep>();
        return Eventually.HoldsAsync(
            () => Task.FromResult(sweep.Counts.Any(counts => counts.BusyLabs == busy && counts.DownLabs == down)),
            () => $"a sweep to find {busy} busy labs and {down} down");
    }

    /// <returns>The report that finished the portfolio.</returns>
    private async Task<object> FinishAndUnloadAsync(HostedDaemon daemon)
    {
        PortfolioClient portfolio = daemon.Portfolio();
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio(projects: 1));
        object report = Samples.Completion(commands[0], success: false);
        await portfolio.ReportAsync(report);
        await portfolio.WaitForStatusAsync("finished");
        await Eventually.HoldsAsync(
            () =>
            {
                _clock.Advance(TimeSpan.FromSeconds(1));
                return Task.FromResult(!daemon.Services.GetRequiredService<Journal>().Loaded.Any());
            },
            () => "the state to be unloaded");
        return report;
    }

    private Task<HostedDaemon> StartAsync(TimeProvider clock) =>
        HostedDaemon.StartAsync(HostedDaemon.SettingsFor(StorePath) with { Clock = clock });

    /// <summary>The wall clock steps, and as on a real machine the steady one and the timers do not.</summary>
    private sealed class FakeSteppingClock : TimeProvider
    {
        public TimeSpan Step { get; set; }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Step;
    }
}
