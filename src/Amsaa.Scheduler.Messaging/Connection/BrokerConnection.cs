using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using MassTransit;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging.Connection;

/// <summary>MassTransit's connection as it stands now, and what is wrong with it.</summary>
public sealed class BrokerConnection(BrokerAddress address, ILogger<BrokerConnection> logger)
    : IReceiveEndpointObserver, IHealthCheck
{
    private readonly string _address = address.ToString();
    private volatile IConnection? _connection;
    private volatile string? _fault = "not connected yet";
    // Why the broker has blocked publishing, such as for want of memory.
    private volatile string? _alarm;

    /// <summary>Null unless it is open.</summary>
    public IConnection? Connection => _connection is { IsOpen: true } open ? open : null;

    public BrokerUnavailableException Unavailable(string reason, Exception? cause = null) =>
        new($"The broker at {_address} cannot be used: {reason}", cause);

    public void Connected(IConnection connection)
    {
        _connection = connection;
        _alarm = null;
        connection.ConnectionBlockedAsync += (_, blocked) => SetAlarm(blocked.Reason);
        connection.ConnectionUnblockedAsync += (_, _) => SetAlarm(null);
    }

    public Task Ready(ReceiveEndpointReady ready)
    {
        _fault = null;
        logger.BrokerConnected(_address);
        return Task.CompletedTask;
    }

    public Task Faulted(ReceiveEndpointFaulted faulted)
    {
        string reason = UserText.Printable(faulted.Exception?.GetBaseException().Message ?? "the connection was lost");
        if (Interlocked.Exchange(ref _fault, reason) != reason)
        {
            logger.BrokerAway(_address, reason);
        }

        return Task.CompletedTask;
    }

    public Task Stopping(ReceiveEndpointStopping stopping) => Task.CompletedTask;

    public Task Completed(ReceiveEndpointCompleted completed)
    {
        _fault ??= "reports are not being received";
        return Task.CompletedTask;
    }

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        string? fault = _fault ?? _alarm ?? (Connection is null ? "the connection was lost" : null);
        return Task.FromResult(
            fault is null ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy(Unavailable(fault).Message));
    }

    private Task SetAlarm(string? reason)
    {
        _alarm = reason;
        return Task.CompletedTask;
    }
}
