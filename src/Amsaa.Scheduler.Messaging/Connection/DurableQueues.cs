using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.Scheduler.Messaging.Connection;

/// <summary>Declares quorum queues and publishes to them. It works below MassTransit's send endpoints, which cannot declare one.</summary>
public sealed class DurableQueues(ChannelPool channels, ILogger<DurableQueues> logger)
{
    // Queues share these by their names' hashes, so that none has to be remembered.
    private readonly SemaphoreSlim[] _declaring = [.. Enumerable.Range(0, 64).Select(_ => new SemaphoreSlim(1))];

    public static ushort? ReplyTo(BrokerUnavailableException error) => (error.InnerException as OperationInterruptedException)?.ShutdownReason?.ReplyCode;

    public async Task DeclareAsync(string queue, CancellationToken cancellation)
    {
        // The broker answers a second declaration while the first is still making the queue, and then refuses messages for it.
        SemaphoreSlim turn = _declaring[(uint)queue.GetHashCode(StringComparison.Ordinal) % _declaring.Length];
        await turn.WaitAsync(cancellation);
        try
        {
            Dictionary<string, object?> quorum = new() { [Headers.XQueueType] = "quorum" };
            await channels.UseAsync(
                (channel, timeout) => channel.QueueDeclareAsync(queue, durable: true, exclusive: false, autoDelete: false, quorum, cancellationToken: timeout),
                cancellation);
        }
        catch (BrokerUnavailableException error) when (ReplyTo(error) is Constants.PreconditionFailed or Constants.ResourceLocked)
        {
            logger.QueueDiffers(queue);
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>Declares the queue if need be, and returns once the broker has confirmed that the message is in it.</summary>
    public async Task PublishAsync(string queue, BasicProperties properties, ReadOnlyMemory<byte> body, CancellationToken cancellation)
    {
        properties.Persistent = true;

        // Without mandatory, the broker would confirm a message that it had no queue for.
        Task SendAsync() => channels.UseAsync((channel, timeout) => channel.BasicPublishAsync("", queue, mandatory: true, properties, body, timeout).AsTask(), cancellation);
        try
        {
            await SendAsync();
        }
        catch (BrokerUnavailableException error) when (error.InnerException is PublishException)
        {
            await DeclareAsync(queue, cancellation);
            await SendAsync();
        }
    }
}
