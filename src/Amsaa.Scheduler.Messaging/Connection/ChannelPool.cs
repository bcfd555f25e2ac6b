using System.Collections.Concurrent;
using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging.Connection;

/// <summary>Lends out confirming channels on MassTransit's connection. Each has one user at a time, because the broker closes a channel on any error.</summary>
public sealed class ChannelPool(BrokerConnection link) : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);
    private static readonly CreateChannelOptions Confirming = new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true);

    private readonly SemaphoreSlim _room = new(128);
    private readonly ConcurrentStack<IChannel> _idle = [];

    /// <exception cref="BrokerUnavailableException">For any failure, which is its inner exception.</exception>
    public async Task UseAsync(Func<IChannel, CancellationToken, Task> work, CancellationToken cancellation)
    {
        IConnection connection = link.Connection ?? throw link.Unavailable("not connected");
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(LongestWait);
        try
        {
            await _room.WaitAsync(timeout.Token);
            IChannel? channel = null;
            try
            {
                channel = TakeIdle() ?? await connection.CreateChannelAsync(Confirming, timeout.Token);
                await work(channel, timeout.Token);
                _idle.Push(channel);
                channel = null;
            }
            finally
            {
                _room.Release();

                // Closing waits for a broker that may not answer.
                _ = channel is null ? null : Task.Run(channel.Dispose, CancellationToken.None);
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            throw link.Unavailable(timeout.IsCancellationRequested ? "it did not answer in time" : error.Message, error);
        }
    }

    public void Dispose() => _room.Dispose();

    private IChannel? TakeIdle()
    {
        IChannel? channel;
        while (_idle.TryPop(out channel) && !channel.IsOpen)
        {
            channel.Dispose();
        }

        return channel;
    }
}
