using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;
using Microsoft.Extensions.Hosting;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Subscribes to the store, and keeps this replica's states current with what any replica appends.</summary>
public sealed class StoreSubscriber(
    IEventStore store,
    Journal journal,
    Decider decider,
    Dispatcher dispatcher,
    TimeProvider clock,
    ILogger<StoreSubscriber> logger) : BackgroundService
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    private readonly HashSet<string> _seen = [];

    internal async Task SubscribeAsync(CancellationToken stopping)
    {
        DateTimeOffset began = clock.GetUtcNow();
        string? lastFailure = null;
        while (true)
        {
            try
            {
                await foreach (LogGrowth growth in store.SubscribeAsync(stopping))
                {
                    await CatchUpAsync(growth, began, stopping);
                    lastFailure = null;
                }
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                if (lastFailure != error.Message)
                {
                    lastFailure = error.Message;
                    logger.StoreAway(error.Message);
                }
            }

            await Task.Delay(RetryInterval, clock, stopping);
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => SubscribeAsync(stoppingToken);

    private async Task CatchUpAsync(LogGrowth growth, DateTimeOffset began, CancellationToken stopping)
    {
        try
        {
            if (_seen.Contains(growth.Portfolio) && journal.VersionOf(growth.Portfolio) >= growth.Version)
            {
                return;
            }

            // Work left from before this replica began is taken up at once. Newer work is being done by the replica
            // that appended it, or else the sweep will find it.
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
