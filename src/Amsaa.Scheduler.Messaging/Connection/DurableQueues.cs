using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.Scheduler.Messaging.Connection;

/// <summary>Declares quorum queues, which MassTransit's send endpoints cannot do, and publishes to them.</summary>
public sealed class DurableQueues(ChannelPool channels, ILogger<DurableQueues> logger)
{
    // Queues share these by their names' hashes, so that none has to be remembered.
    private readonly SemaphoreSlim[] _locks = [.. Enumerable.Range(0, 64).Select(_ => new SemaphoreSlim(1))];

    /// <summary>The AMQP reply code, if the broker refused the call.</summary>
    public static ushort? ReplyCodeOf(BrokerUnavailableException error) =>
        (error.InnerException as OperationInterruptedException)?.ShutdownReason?.ReplyCode;

    public async Task DeclareAsync(string queue, CancellationToken cancellation)
    {
        // One at a time. The broker answers a second declaration while the first is still making the queue, and then
        // refuses messages for it.
        SemaphoreSlim queueLock = _locks[(uint)queue.GetHashCode(StringComparison.Ordinal) % _locks.Length];
        await queueLock.WaitAsync(cancellation);
        try
        {
            Dictionary<string, object?> quorum = new() { [Headers.XQueueType] = "quorum" };
            await channels.UseAsync(
                (channel, timeout) => channel.QueueDeclareAsync(
                    queue, durable: true, exclusive: false, autoDelete: false, quorum, cancellationToken: timeout),
                cancellation);
        }
        catch (BrokerUnavailableException error)
            when (ReplyCodeOf(error) is Constants.PreconditionFailed or Constants.ResourceLocked)
        {
            logger.QueueDiffers(queue);
        }
        finally
        {
            queueLock.Release();
        }
    }

    /// <summary>Declares the queue if need be, and returns once the broker has confirmed the message.</summary>
    public async Task PublishAsync(
        string queue, BasicProperties properties, ReadOnlyMemory<byte> body, CancellationToken cancellation)
    {
        properties.Persistent = true;
        try
        {
            await channels.UseAsync(SendAsync, cancellation);
        }
        catch (BrokerUnavailableException error) when (error.InnerException is PublishException)
        {
            await DeclareAsync(queue, cancellation);
            await channels.UseAsync(SendAsync, cancellation);
        }

        // Without mandatory, the broker would confirm a message that it had no queue for.
        Task SendAsync(IChannel channel, CancellationToken timeout) =>
            channel.BasicPublishAsync("", queue, mandatory: true, properties, body, timeout).AsTask();
    }
}
