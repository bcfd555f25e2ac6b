using System.Diagnostics.Metrics;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Messaging.Connection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Hosting;

/// <summary>How this replica finds the store, the broker and its file of heads. They are asked only when metrics are collected.</summary>
internal sealed class HealthGauges(
    IMeterFactory meters, HealthCheckService health, IEnumerable<IHostedService> services, IHostApplicationLifetime lifetime, ChannelPool? channels = null, DurableQueues? queues = null)
{
    private static readonly (string Label, string Name)[] Queues = [("reports", QueueNames.Reports), ("plans", QueueNames.Plans), ("parked", QueueNames.Parked)];

    /// <summary>Once the exporters are listening.</summary>
    public void Publish()
    {
        Meter meter = meters.Create(DaemonMetrics.MeterName);
        meter.CreateObservableGauge("amsaa.ready", new Reading(CheckAsync).Take, "{check}", "1 for each check of /health/ready that passes, and 0 for one that fails.");
        meter.CreateObservableGauge("amsaa.queue.messages", new Reading(CountAsync).Take, "{message}", "Messages in the daemon's own queues that no replica has taken.");
        meter.CreateObservableGauge(
            "amsaa.heads.blocked", () => services.OfType<HeadPublisher>().Count(heads => heads.IsBlocked), "{file}", "1 while the heads of some log are not being published.");
        meter.CreateObservableGauge("amsaa.build.info", () => Of("version", typeof(HealthGauges).Assembly.GetName().Version!.ToString(3), 1), "{replica}", "1, with the version.");
    }

    private static Measurement<long> Of(string label, string text, long value) => new(value, new KeyValuePair<string, object?>(label, text));

    private async Task<Measurement<long>[]> CheckAsync()
    {
        HealthReport report = await health.CheckHealthAsync(check => check.Tags.Contains(Readiness.Tag), lifetime.ApplicationStopping);
        return [.. report.Entries.Select(check => Of("check", check.Key, check.Value.Status == HealthStatus.Unhealthy ? 0 : 1))];
    }

    /// <summary>Nothing while the broker is away, since 0 would say that the queues are empty.</summary>
    private async Task<Measurement<long>[]> CountAsync()
    {
        List<Measurement<long>> counts = [];
        foreach ((string label, string name) in channels is null ? [] : Queues)
        {
            try
            {
                await channels!.UseAsync(async (channel, timeout) => counts.Add(Of("queue", label, await channel.MessageCountAsync(name, timeout))), lifetime.ApplicationStopping);
            }
            catch (BrokerUnavailableException error) when (name == QueueNames.Parked && DurableQueues.ReplyTo(error) is Constants.NotFound)
            {
                // Nothing was ever parked. Without the queue, the broker would log an error at every scrape.
                await queues!.DeclareAsync(name, lifetime.ApplicationStopping);
                counts.Add(Of("queue", label, 0));
            }
        }

        return [.. counts];
    }

    /// <summary>A store or broker that hangs must not fail the scrape, so the last answer stands until the next has come.</summary>
    private sealed class Reading(Func<Task<Measurement<long>[]>> read)
    {
        private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

        private readonly Lock _turn = new();
        private Task _asking = Task.CompletedTask;
        private volatile Measurement<long>[] _last = [];

        public Measurement<long>[] Take()
        {
            lock (_turn)
            {
                if (_asking.IsCompleted)
                {
                    // It may outlast the scrape's request, and so must not see it.
                    using (ExecutionContext.SuppressFlow())
                    {
                        _asking = Task.Run(AskAsync);
                    }

                    _asking.Wait(LongestWait);
                }

                return _last;
            }
        }

        private async Task AskAsync()
        {
            try
            {
                _last = await read();
            }
            catch (Exception error) when (error is BrokerUnavailableException or OperationCanceledException or ObjectDisposedException)
            {
                _last = [];
            }
        }
    }
}
