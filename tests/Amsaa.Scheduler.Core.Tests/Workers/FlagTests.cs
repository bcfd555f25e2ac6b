using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Quartz;

namespace Amsaa.Scheduler.Core.Tests.Workers;

public sealed class FlagTests : StoreTest
{
    private static readonly DateTimeOffset Start = new(2027, 1, 4, 8, 0, 0, TimeSpan.Zero);

    private static readonly string File = Samples.Portfolio(projects: 3, labs: 3)
        .Replace("\"Lab 1\"", "\"Lab 1\", \"confirmWithin\": \"1d\"")
        .Replace("\"P3\", \"release\": 0", "\"P3\", \"release\": 5");

    [Fact]
    public async Task A_daemon_that_was_down_for_a_week_raises_its_flags_and_decides_once_for_now()
    {
        await using (HostedDaemon first = await StartAsync(new FakeTimeProvider(Start)))
        {
            await first.Portfolio().StartAsync(File);
            object outage = new { type = "lab-down", reportId = "1", lab = "Lab 3", until = Start.AddDays(2) };
            await first.Portfolio().ReportAsync(outage);
            await first.Portfolio().WaitForEventsAsync("decision-made", 2);
        }

        await using HostedDaemon daemon = await StartAsync(new FakeTimeProvider(Start.AddDays(7)));
        JsonNode decision = (await daemon.Portfolio().WaitForEventsAsync("decision-made", 3))[2]["data"]!;
        await daemon.Portfolio().WaitForStatusAsync("running");

        Assert.Equal(
            ["command-unclaimed", "task-overdue", "decision-made"],
            (await daemon.Portfolio().EventsAsync()).Skip(4).Select(stored => stored.Text("type")));
        Assert.Equal(Start.AddDays(7), (DateTimeOffset)decision["plannedFor"]!);
        Assert.Equal("Lab 3", decision["start"]![0]!.Text("lab"));
        Assert.Matches("amsaa_flags_total.*task-overdue.* [1-9]", (await daemon.GetAsync("/metrics")).Body);
    }

    [Fact]
    public async Task A_flag_has_an_alarm_of_its_own_after_a_restart()
    {
        var clock = new FakeTimeProvider(Start);
        await using (HostedDaemon first = await StartAsync(clock))
        {
            await first.Portfolio().StartAsync(File);
        }

        await using HostedDaemon daemon = await StartAsync(clock);
        CancellationToken cancel = TestContext.Current.CancellationToken;
        IScheduler scheduler = await daemon.Services.GetRequiredService<ISchedulerFactory>().GetScheduler(cancel);
        await Eventually.HoldsAsync(
            async () => (await scheduler.GetTriggerKeys(GroupMatcher<TriggerKey>.AnyGroup(), cancel)).Count == 2,
            () => "the alarm");
        Assert.True(await scheduler.UnscheduleJob(new TriggerKey("sweep"), cancel));

        clock.SetUtcNow(Start.AddDays(1));
        await Eventually.HoldsAsync(
            async () =>
            {
                clock.Advance(TimeSpan.FromSeconds(1));
                return (await daemon.Portfolio().EventsAsync("command-unclaimed")).Length == 1;
            },
            () => "the flag");

        JsonArray attention = (await daemon.Portfolio().StateAsync())["attention"]!.AsArray();
        Assert.Contains("has not picked up", (string?)Assert.Single(attention));
    }

    private Task<HostedDaemon> StartAsync(TimeProvider clock) =>
        HostedDaemon.StartAsync(HostedDaemon.SettingsFor(StorePath) with { Clock = clock });
}
