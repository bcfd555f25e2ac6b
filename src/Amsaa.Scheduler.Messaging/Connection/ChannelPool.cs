using System.Collections.Concurrent;
using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging.Connection;

/// <summary>
/// Lends out channels with publisher confirms, on MassTransit's connection. Each has one user at a time, because the
/// broker closes a channel on any error.
/// </summary>
public sealed class ChannelPool(BrokerConnection broker) : IDisposable
{
    private const int MostChannels = 128;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);
    private static readonly CreateChannelOptions Confirming =
        new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true);

    private readonly SemaphoreSlim _slots = new(MostChannels);
    private readonly ConcurrentStack<IChannel> _idle = [];

    /// <exception cref="BrokerUnavailableException">For any failure, which is its inner exception.</exception>
    public async Task UseAsync(Func<IChannel, CancellationToken, Task> work, CancellationToken cancellation)
    {
        IConnection connection = broker.Connection ?? throw broker.Unavailable("not connected");
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(LongestWait);
        try
        {
            await _slots.WaitAsync(timeout.Token);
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
                _slots.Release();
                if (channel is not null)
                {
                    // In the background, because closing waits for a broker that may not answer.
                    _ = Task.Run(channel.Dispose, CancellationToken.None);
                }
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            string reason = timeout.IsCancellationRequested ? "it did not answer in time" : error.Message;
            throw broker.Unavailable(reason, error);
        }
    }

    public void Dispose() => _slots.Dispose();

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
