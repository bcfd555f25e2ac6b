using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;
using Microsoft.Extensions.Hosting;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Subscribes to the store, and keeps this replica's states current with what any replica has appended.</summary>
public sealed class StoreSubscriber(IEventStore store, Journal journal, Decider decider, Dispatcher dispatcher, TimeProvider clock, ILogger<StoreSubscriber> logger) : BackgroundService
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    private readonly HashSet<string> _seen = [];

    public async Task FollowAsync(CancellationToken stopping)
    {
        DateTimeOffset began = clock.GetUtcNow();
        for (string? fault = null; ; await Task.Delay(RetryInterval, clock, stopping))
        {
            try
            {
                await foreach (LogGrowth growth in store.WatchAsync(stopping))
                {
                    await CatchUpAsync(growth, began, stopping);
                    fault = null;
                }
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                if (fault != error.Message)
                {
                    logger.StoreAway(fault = error.Message);
                }
            }
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => FollowAsync(stoppingToken);

    private async Task CatchUpAsync(LogGrowth growth, DateTimeOffset began, CancellationToken stopping)
    {
        try
        {
            if (_seen.Contains(growth.Portfolio) && journal.VersionOf(growth.Portfolio) >= growth.Version)
            {
                return;
            }

            // Work left from before this replica began is taken up at once. Newer work has someone on it, or is the sweep's.
            PortfolioState? state = (await journal.ReadAsync(growth.Portfolio, stopping)).State;
            if (_seen.Add(growth.Portfolio) && state?.RecordedAt <= began)
            {
                decider.Wake(growth.Portfolio);
                dispatcher.Wake(growth.Portfolio);
            }
        }
        catch (LogDamagedException)
        {
            // The journal has reported it, and the other logs go on.
        }
    }
}
