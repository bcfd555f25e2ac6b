using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Telemetry;

/// <summary>Says once a minute that reports and requests find the store away, however many of them do.</summary>
public sealed class OutageLog(TimeProvider clock, ILogger<OutageLog> logger)
{
    private readonly Lock _lock = new();
    private long? _saidAt;

    public void Note(StoreUnavailableException outage)
    {
        lock (_lock)
        {
            if (_saidAt is not { } last || clock.GetElapsedTime(last) >= TimeSpan.FromMinutes(1))
            {
                _saidAt = clock.GetTimestamp();
                logger.StoreAway(outage.Message);
            }
        }
    }
}
