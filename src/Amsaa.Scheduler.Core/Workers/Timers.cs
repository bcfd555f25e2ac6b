using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Quartz;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Quartz keeps its timers only in memory. They are set again from the logs at each start.</summary>
public sealed class Timers(ISchedulerFactory schedulers, TimeProvider clock) : BackgroundService, IAlarms
{
    private static readonly TriggerKey SweepKey = new("sweep");

    private readonly ConcurrentDictionary<string, DateTimeOffset> _set = new();

    public static void AddTo(IServiceCollection services, TimeProvider clock)
    {
        services.AddSingleton<Timers>().AddSingleton<IAlarms>(provider => provider.GetRequiredService<Timers>());
        services.AddQuartz(quartz =>
        {
            quartz.UseTimeProvider(clock);
            quartz.ScheduleJob<SweepJob>(trigger => trigger.WithIdentity(SweepKey).WithSimpleSchedule(Sweep.Interval));
        });
        services.AddQuartzHostedService(options => options.WaitForJobsToComplete = true);
        services.AddHostedService(provider => provider.GetRequiredService<Timers>());
    }

    /// <summary>An alarm that is already set for sooner will do, since waking early only sets the next.</summary>
    public async Task WakeAtAsync(string portfolio, DateTimeOffset time, CancellationToken cancellation)
    {
        bool isNever = time.Year == DateTimeOffset.MaxValue.Year;
        bool isSet = _set.TryGetValue(portfolio, out DateTimeOffset set) && set <= time && set > clock.GetUtcNow();
        if (isNever || isSet)
        {
            return;
        }

        IScheduler scheduler = await schedulers.GetScheduler(cancellation);
        await scheduler.ScheduleJob<Alarm, string>(
            portfolio, time, OneOffJobOptions.Replacing($"alarm:{portfolio}"), cancellation);
        _set[portfolio] = time;
    }

    /// <summary>Quartz goes by the wall clock. When that is set back, this starts the sweep again from now.</summary>
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        IScheduler scheduler = await schedulers.GetScheduler(stoppingToken);
        using var steady = new PeriodicTimer(Sweep.Interval, clock);
        while (await steady.WaitForNextTickAsync(stoppingToken))
        {
            ITrigger? trigger = await scheduler.GetTrigger(SweepKey, stoppingToken);
            DateTimeOffset now = clock.GetUtcNow();
            if (trigger is not null && trigger.NextFireTimeUtc > now + (2 * Sweep.Interval))
            {
                _set.Clear();
                ITrigger fromNow = trigger.GetTriggerBuilder().StartAt(now).Build();
                await scheduler.RescheduleJob(SweepKey, fromNow, stoppingToken);
            }
        }
    }

    internal sealed class Alarm(Decider decider) : IJob<string>
    {
        public ValueTask Execute(
            IJobExecutionContext context, string input, CancellationToken cancellationToken = default)
        {
            decider.Wake(input);
            return ValueTask.CompletedTask;
        }
    }

    [DisallowConcurrentExecution]
    internal sealed class SweepJob(Sweep sweep) : IJob
    {
        public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default) =>
            await sweep.RunAsync(cancellationToken);
    }
}
