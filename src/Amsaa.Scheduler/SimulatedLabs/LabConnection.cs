using System.Net.Security;
using Amsaa.Scheduler.Messaging.Connection;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>The one AMQP connection that the simulated labs share. After a fault, its next use opens it.</summary>
internal sealed class LabConnection(BrokerAddress broker) : IAsyncDisposable
{
    private static readonly CreateChannelOptions Confirming =
        new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true);

    private readonly SemaphoreSlim _opening = new(1);
    private readonly ConnectionFactory _factory = new()
    {
        HostName = broker.Host,
        Port = broker.Port,
        VirtualHost = broker.VirtualHost,
        UserName = broker.User,
        Password = broker.Password,
        Ssl = new SslOption(broker.Host, enabled: broker.Tls)
        {
            AcceptablePolicyErrors = SslPolicyErrors.None,
            CertificateValidationCallback = broker.LoadCertificateCheck(),
        },
        ClientProvidedName = "amsaa-lab",
        RequestedConnectionTimeout = TimeSpan.FromSeconds(10),

        // Each lab starts afresh after any fault, which also covers a queue that is not there yet.
        AutomaticRecoveryEnabled = false,
    };

    private IConnection? _connection;

    public async Task<IChannel> OpenChannelAsync(CancellationToken cancellation)
    {
        await _opening.WaitAsync(cancellation);
        try
        {
            if (_connection is not { IsOpen: true })
            {
                await CloseAsync();
                _connection = await _factory.CreateConnectionAsync(cancellation);
            }

            return await _connection.CreateChannelAsync(Confirming, cancellation);
        }
        finally
        {
            _opening.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await CloseAsync();
        _opening.Dispose();
    }

    private async Task CloseAsync()
    {
        if (_connection is { } connection)
        {
            _connection = null;
            await connection.DisposeAsync();
        }
    }
}
