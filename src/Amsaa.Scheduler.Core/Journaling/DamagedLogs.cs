using System.Collections.Concurrent;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Journaling;

/// <summary>The portfolios that have stopped because their logs cannot be trusted.</summary>
public sealed class DamagedLogs(ILogger<DamagedLogs> logger, DaemonMetrics metrics)
{
    private readonly ConcurrentDictionary<string, string> _reasons = new();

    public IEnumerable<string> Portfolios => _reasons.Keys.Order(StringComparer.Ordinal);

    public IReadOnlyList<string> Reasons =>
        [.. _reasons.Select(log => $"Portfolio {UserText.Quote(log.Key)}: {log.Value}").Order(StringComparer.Ordinal)];

    public void Add(string portfolio, LogDamagedException damage)
    {
        if (_reasons.TryAdd(portfolio, damage.Message))
        {
            metrics.DamagedLogs.Add(1);
            logger.PortfolioStopped(new(portfolio), damage.Message);
        }
    }

    public void Remove(string portfolio)
    {
        if (_reasons.TryRemove(portfolio, out _))
        {
            metrics.DamagedLogs.Add(-1);
            logger.LogRepaired(new(portfolio));
        }
    }
}
