using System.Net;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Quartz;

namespace Amsaa.Scheduler.Core.Tests.Workers;

public sealed class DecidingTests : StoreTest
{
    private static readonly DateTimeOffset Start = new(2027, 1, 4, 8, 0, 0, TimeSpan.Zero);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task The_start_and_a_release_each_wake_the_portfolio_even_after_a_restart()
    {
        var clock = new FakeTimeProvider(Start.AddHours(-5));
        DaemonSettings settings = HostedDaemon.SettingsFor(StorePath) with { Clock = clock };
        await using (HostedDaemon first = await HostedDaemon.StartAsync(settings))
        {
            string file = Samples.Portfolio(release: 1, extra: """ "start": "2027-01-04T08:00:00Z", "tick": "10h",""");
            Answer defined = await first.Portfolio().PutAsync(file);
            Assert.Equal("waiting", defined.Expect(HttpStatusCode.Created).Text("status"));
        }

        await using HostedDaemon daemon = await HostedDaemon.StartAsync(settings);
        PortfolioClient portfolio = daemon.Portfolio();
        await RunClockUntilAsync(Start, count: 1);
        Assert.Equal("waiting", (await portfolio.StateAsync()).Text("status"));

        // From here only the portfolio's own alarm can wake it.
        IScheduler scheduler = await daemon.Services.GetRequiredService<ISchedulerFactory>().GetScheduler(Cancel);
        Assert.True(await scheduler.UnscheduleJob(new TriggerKey("sweep"), Cancel));
        await RunClockUntilAsync(Start.AddHours(10), count: 2);

        JsonNode[] decisions = [.. (await portfolio.EventsAsync("decision-made")).Select(stored => stored["data"])];
        Assert.Equal([0, 1], decisions.Select(TickOf));
        Assert.Equal([0, 2], decisions.Select(decision => decision["start"]!.AsArray().Count));

        static int TickOf(JsonNode decision) =>
            (int)Math.Floor(((DateTimeOffset)decision["plannedFor"]! - Start).TotalHours / 10);

        Task RunClockUntilAsync(DateTimeOffset from, int count)
        {
            clock.SetUtcNow(from);
            return Eventually.HoldsAsync(
                async () =>
                {
                    clock.Advance(TimeSpan.FromSeconds(1));
                    return (await portfolio.EventsAsync("decision-made")).Length == count;
                },
                () => $"decision {count}");
        }
    }

    [Fact]
    public async Task A_clock_set_back_leaves_the_log_in_order()
    {
        var clock = new FakeTimeProvider(Start);
        DaemonSettings settings = HostedDaemon.SettingsFor(StorePath) with { Clock = clock };
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(settings);
        PortfolioClient portfolio = daemon.Portfolio();
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());

        clock.AdjustTime(Start.AddHours(-1));
        await portfolio.ReportAsync(Samples.Completion(commands[0]));
        await portfolio.WaitForEventsAsync("decision-made", 2);

        IEnumerable<string> times = (await portfolio.EventsAsync()).Select(stored => stored.Text("recordedAt"));
        Assert.Equal(["2027-01-04T08:00:00.000000Z"], times.Distinct());
    }

    [Fact]
    public async Task Stale_plans_are_never_stored_and_halve_the_deadline_until_one_cannot_be_stale()
    {
        var planners = new HeldPlannerPool();
        DaemonSettings settings = HostedDaemon.SettingsFor(StorePath) with { Deadline = TimeSpan.FromMilliseconds(30) };
        await using HostedDaemon daemon =
            await HostedDaemon.StartAsync(settings, services => services.AddSingleton<IPlannerPool>(planners));
        PortfolioClient portfolio = daemon.Portfolio();
        await portfolio.PutAsync(Samples.Portfolio(projects: 3, labs: 3));

        // A rejected report is no news, so the plan is stored after it.
        (_, TaskCompletionSource go) = await planners.Held.Reader.ReadAsync(Cancel);
        await portfolio.ReportAsync(new { type = "task-started", reportId = "1", commandId = "unknown" });
        go.SetResult();
        JsonNode first = Assert.Single(await portfolio.WaitForEventsAsync("decision-made", 1));
        Assert.Equal((3, 1), ((int)first["version"]!, (int)first["data"]!["plannedOnVersion"]!));

        JsonNode[] commands = await portfolio.CommandsAsync();
        await portfolio.ReportAsync(Samples.Completion(commands[0]));
        foreach ((int deadlineMs, JsonNode command) in new[] { (30, commands[2]), (15, commands[1]) })
        {
            (TimeSpan? deadline, go) = await planners.Held.Reader.ReadAsync(Cancel);
            Assert.Equal(TimeSpan.FromMilliseconds(deadlineMs), deadline);
            await portfolio.ReportAsync(Samples.Completion(command));
            go.SetResult();
        }

        JsonNode second = (await portfolio.WaitForEventsAsync("decision-made", 2))[1];
        Assert.Equal((7, 6), ((int)second["version"]!, (int)second["data"]!["plannedOnVersion"]!));
        Assert.Equal(0, (int)second["data"]!["settings"]!["deadlineMs"]!);
        Assert.Equal(3, (await portfolio.CommandsAsync()).Length);
    }

    [Fact]
    public async Task The_log_holds_all_that_is_needed_to_make_each_decision_again()
    {
        DaemonSettings settings = HostedDaemon.SettingsFor(StorePath) with
        {
            Planner = Planners.Default,
            Deadline = TimeSpan.FromMilliseconds(50),
        };
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(settings);
        PortfolioClient portfolio = daemon.Portfolio();
        string file = Samples.Portfolio(projects: 4, extra: """ "tick": "20ms", "discountPerTick": 0.001,""");
        await portfolio.StartAsync(file);
        for (int report = 0; report < 3; report++)
        {
            await portfolio.ReportAsync(Samples.Completion((await portfolio.CommandsAsync())[0]));
            await portfolio.WaitForEventsAsync("decision-made", report + 2);
        }

        using IEventStore store = settings.Store.Open(readOnly: true);
        foreach (JsonNode stored in await portfolio.EventsAsync("decision-made"))
        {
            var made = (DecisionMade)EventJson.Read("decision-made", 1, stored["data"]!.ToJsonString());
            IAsyncEnumerable<StoredEvent> log = store.ReadAsync(portfolio.Id, 1, Cancel);
            PortfolioState state = (await new LogPoint(made.PlannedOnVersion).ReplayAsync(log))!;

            DecisionMade again = MakeAgain(made, state) with { ElapsedMs = made.ElapsedMs, Settings = made.Settings };

            Assert.Equal(EventJson.Write(made), EventJson.Write(again));
        }
    }

    [Fact]
    public async Task Portfolios_that_plan_at_once_share_the_time_and_the_memory()
    {
        using var pool = new PlannerPool();
        using var hold = new ManualResetEventSlim();
        var wanted = new PlanSettings { Deadline = TimeSpan.FromSeconds(1), MemoryCapBytes = long.MaxValue / 100 };
        int running = 0;
        Task<(PlanSettings Share, int Running)>[] plans =
            [.. Enumerable.Range(0, 100).Select(_ => pool.RunAsync(wanted, Plan, Cancel))];

        hold.Set();

        (PlanSettings Share, int Running)[] done = await Task.WhenAll(plans);
        long memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        Assert.InRange(done.Max(plan => plan.Running), 1, 8);
        Assert.InRange(PlannerPool.Slots * done.Max(plan => plan.Share.MemoryCapBytes), 1, memory / 2);
        Assert.InRange(done.Sum(plan => plan.Share.Deadline!.Value.TotalSeconds), 1, 50);

        (PlanSettings Share, int Running) Plan(PlanSettings share)
        {
            int together = Interlocked.Increment(ref running);
            hold.Wait(Cancel);
            Interlocked.Decrement(ref running);
            return (share, together);
        }
    }

    private static DecisionMade MakeAgain(DecisionMade made, PortfolioState state)
    {
        var repeat = new PlanSettings
        {
            Planner = made.Planner,
            Seed = made.Seed,
            NeverStall = made.Settings.NeverStall,
            Repeat = new WorkDone(made.Work.Scenarios, made.Work.PriceSteps, made.Work.Proofs),
            RepeatFallback = made.Fallback is null ? null : Enum.Parse<FallbackCause>(made.Fallback, ignoreCase: true),
        };
        var ids = new Queue<CommandId>(made.Start.Select(start => start.CommandId));
        return DecisionRecorder.Of(
            state, made.PlannedFor, repeat, situation => Planners.Decide(situation, repeat, Cancel), ids.Dequeue);
    }

    /// <summary>Holds each search until the test lets it go.</summary>
    private sealed class HeldPlannerPool : IPlannerPool
    {
        public Channel<(TimeSpan? Deadline, TaskCompletionSource Go)> Held { get; } =
            Channel.CreateUnbounded<(TimeSpan?, TaskCompletionSource)>();

        public async Task<T> RunAsync<T>(
            PlanSettings wanted, Func<PlanSettings, T> plan, CancellationToken cancellation)
        {
            var go = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            Held.Writer.TryWrite((wanted.Deadline, go));
            await go.Task.WaitAsync(cancellation);
            return plan(wanted);
        }

        public Decision Decide(Situation situation, PlanSettings settings, CancellationToken cancellation) =>
            Planners.Decide(situation, settings, cancellation);
    }
}
