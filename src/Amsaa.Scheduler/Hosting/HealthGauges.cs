using System.Diagnostics.Metrics;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Messaging.Connection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Hosting;

/// <summary>The health of the store, the broker and the file of heads, checked when metrics are collected.</summary>
/// <param name="channels">Null when there is no broker, as is <paramref name="queues"/>.</param>
internal sealed class HealthGauges(
    IMeterFactory meters,
    HealthCheckService health,
    IEnumerable<IHostedService> services,
    IHostApplicationLifetime lifetime,
    ChannelPool? channels = null,
    DurableQueues? queues = null)
{
    private static readonly (string Label, string Name)[] Queues =
        [("reports", QueueNames.Reports), ("plans", QueueNames.Plans), ("parked", QueueNames.Parked)];

    private CancellationToken Stopping => lifetime.ApplicationStopping;

    /// <summary>Call it once the exporters are listening.</summary>
    public void Publish()
    {
        Meter meter = meters.Create(DaemonMetrics.MeterName);
        meter.CreateObservableGauge(
            "amsaa.ready",
            new CachedMeasurements(CheckReadinessAsync).Observe,
            "{check}",
            "1 for each check of /health/ready that passes, and 0 for one that fails.");
        meter.CreateObservableGauge(
            "amsaa.queue.messages",
            new CachedMeasurements(CountMessagesAsync).Observe,
            "{message}",
            "Messages in the daemon's own queues that no replica has taken.");
        meter.CreateObservableGauge(
            "amsaa.heads.blocked",
            () => services.OfType<HeadPublisher>().Count(heads => heads.IsBlocked),
            "{file}",
            "1 while the heads of some log are not being published.");

        string version = typeof(HealthGauges).Assembly.GetName().Version!.ToString(3);
        meter.CreateObservableGauge(
            "amsaa.build.info", () => Tagged("version", version, 1), "{replica}", "1, with the version.");
    }

    private static Measurement<long> Tagged(string tag, string text, long value) =>
        new(value, new KeyValuePair<string, object?>(tag, text));

    private async Task<Measurement<long>[]> CheckReadinessAsync()
    {
        HealthReport report = await health.CheckHealthAsync(check => check.Tags.Contains(Readiness.Tag), Stopping);
        return [.. report.Entries.Select(check => Tagged("check", check.Key, Passes(check.Value) ? 1 : 0))];

        static bool Passes(HealthReportEntry check) => check.Status != HealthStatus.Unhealthy;
    }

    private async Task<Measurement<long>[]> CountMessagesAsync()
    {
        if (channels is null || queues is null)
        {
            return [];
        }

        List<Measurement<long>> counts = [];
        foreach ((string label, string name) in Queues)
        {
            long count = 0;
            try
            {
                await channels.UseAsync(
                    async (channel, timeout) => count = await channel.MessageCountAsync(name, timeout), Stopping);
            }
            catch (BrokerUnavailableException error) when (
                name == QueueNames.Parked && DurableQueues.ReplyCodeOf(error) is Constants.NotFound)
            {
                // Nothing was ever parked. Without the queue, the broker would log an error at every scrape.
                await queues.DeclareAsync(name, Stopping);
            }

            counts.Add(Tagged("queue", label, count));
        }

        return [.. counts];
    }

    /// <summary>A store or broker that hangs must not fail the scrape, so a slow answer leaves the last one.</summary>
    private sealed class CachedMeasurements(Func<Task<Measurement<long>[]>> measure)
    {
        private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

        private readonly Lock _lock = new();
        private Task _refresh = Task.CompletedTask;
        private volatile Measurement<long>[] _last = [];

        public Measurement<long>[] Observe()
        {
            lock (_lock)
            {
                if (_refresh.IsCompleted)
                {
                    // It may outlast the scrape's request, and so must not share its context.
                    using (ExecutionContext.SuppressFlow())
                    {
                        _refresh = Task.Run(RefreshAsync);
                    }

                    _refresh.Wait(LongestWait);
                }

                return _last;
            }
        }

        private async Task RefreshAsync()
        {
            try
            {
                _last = await measure();
            }
            catch (Exception error) when (
                error is BrokerUnavailableException or OperationCanceledException or ObjectDisposedException)
            {
                // No value at all, since 0 would say that the queues are empty.
                _last = [];
            }
        }
    }
}
