using System.Collections.Concurrent;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Storage;
using Microsoft.Extensions.Hosting;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>
/// Does one kind of work for many portfolios at once, one round at a time for each. A wake is only a hint to look at
/// the state: any number of wakes during a round give one more round, and the sweep makes up for a round that fails.
/// </summary>
public abstract class PortfolioWorker(ILogger logger) : IHostedService, IDisposable
{
    private readonly CancellationTokenSource _stopping = new();
    private readonly Lock _lock = new();
    private readonly Dictionary<string, Task> _busy = [];
    private readonly HashSet<string> _woken = [];
    private readonly ConcurrentDictionary<string, string> _lastFailures = new();
    private bool _started;

    /// <summary>Ignored until the host has started, when the <see cref="StoreSubscriber"/> wakes everything.</summary>
    public void Wake(string portfolio) => _ = WakeAsync(portfolio);

    /// <summary>Returns once there is no more to do, and never throws.</summary>
    public Task WakeAsync(string portfolio)
    {
        lock (_lock)
        {
            if (_started && _woken.Add(portfolio) && !_busy.ContainsKey(portfolio))
            {
                // The work outlives the request that woke it, and takes its trace from the log.
                using AsyncFlowControl flow = ExecutionContext.SuppressFlow();
                _busy[portfolio] = RunAsync(portfolio);
            }

            return _busy.GetValueOrDefault(portfolio, Task.CompletedTask);
        }
    }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        lock (_lock)
        {
            _started = true;
        }

        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        Task[] rounds;
        lock (_lock)
        {
            _started = false;
            rounds = [.. _busy.Values];
        }

        await _stopping.CancelAsync();
        await Task.WhenAll(rounds).WaitAsync(cancellationToken);
    }

    public virtual void Dispose()
    {
        _stopping.Dispose();
        GC.SuppressFinalize(this);
    }

    protected abstract Task WorkAsync(string portfolio, CancellationToken stopping);

    private async Task RunAsync(string portfolio)
    {
        // Unlike Task.Run, this lets a simulation choose what runs when.
        await Task.Yield();
        while (TakeWake(portfolio))
        {
            try
            {
                await WorkAsync(portfolio, _stopping.Token);
                _lastFailures.TryRemove(portfolio, out _);
            }
            catch (Exception error) when (error is LogDamagedException || _stopping.IsCancellationRequested)
            {
                // The journal has reported any damage, and work cut short by a stop is found at the next start.
            }
            catch (Exception error)
            {
                LogOnce(portfolio, error);
            }
        }
    }

    private bool TakeWake(string portfolio)
    {
        lock (_lock)
        {
            if (_woken.Remove(portfolio) && _started)
            {
                return true;
            }

            _busy.Remove(portfolio);
            return false;
        }
    }

    private void LogOnce(string portfolio, Exception error)
    {
        if (_lastFailures.GetValueOrDefault(portfolio) != error.Message)
        {
            _lastFailures[portfolio] = error.Message;
            bool outage = error is StoreUnavailableException or BrokerUnavailableException;
            logger.WorkPutOff(new(portfolio), UserText.Printable(error.Message), outage ? null : error);
        }
    }
}
