using System.Collections.Concurrent;
using System.Net.Mime;
using System.Text.Json;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Messaging.Connection;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging;

/// <summary>
/// Puts commands and notices into the labs' queues, as plain JSON. If a lab deletes its queue, its commands must be
/// sent again. So a queue that holds them all gets a marker: an auto-delete exchange that is bound to that queue alone,
/// and which the broker therefore deletes with it.
/// </summary>
internal sealed class CommandQueues(BrokerConnection broker, ChannelPool channels, DurableQueues queues)
    : ICommandQueues
{
    // The queues whose markers are known to be bound.
    private readonly ConcurrentDictionary<string, bool> _bound = new();
    private readonly Guid _daemon = Guid.NewGuid();

    public bool IsConnected => broker.Connection is not null;

    public Task DeclareAsync(string queue, CancellationToken cancellation) => queues.DeclareAsync(queue, cancellation);

    public async Task<bool> IsIntactAsync(string queue, CancellationToken cancellation)
    {
        string marker = QueueNames.IntactExchangeOf(queue);
        if (!await ExistsAsync(marker, cancellation))
        {
            return false;
        }

        // A daemon may have been killed between declaring the marker and binding it.
        if (!_bound.ContainsKey(queue) && !await TryBindAsync(queue, marker, cancellation))
        {
            return false;
        }

        _bound[queue] = true;
        return true;
    }

    /// <summary>
    /// The queue could be deleted and made again while it is being filled. To notice that, this daemon first gives it a
    /// temporary marker of its own.
    /// </summary>
    public async Task RefillAsync(string queue, Func<Task> fill, CancellationToken cancellation)
    {
        string marker = QueueNames.IntactExchangeOf(queue);
        string temporary = $"{marker}.{_daemon:N}";
        await queues.DeclareAsync(queue, cancellation);
        bool hasTemporary = await TryMarkAsync(queue, temporary, cancellation);
        await fill();

        // AMQP cannot bind on a condition, so the temporary marker is checked both before and after.
        if (hasTemporary && await ExistsAsync(temporary, cancellation))
        {
            bool isMarked = await TryMarkAsync(queue, marker, cancellation);
            if (!isMarked || !await ExistsAsync(temporary, cancellation))
            {
                await DeleteAsync(marker, cancellation);
            }
        }

        await DeleteAsync(temporary, cancellation);
    }

    public Task SendAsync(string queue, IMessageToLab message, CancellationToken cancellation)
    {
        var properties = new BasicProperties
        {
            ContentType = MediaTypeNames.Application.Json,
            MessageId = message.MessageId,
        };
        if (Traces.Current is { Length: > 0 } trace)
        {
            properties.Headers = new Dictionary<string, object?> { [Traces.Header] = trace };
        }

        byte[] body = JsonSerializer.SerializeToUtf8Bytes(message, message.GetType(), WireJson.Options);
        return queues.PublishAsync(queue, properties, body, cancellation);
    }

    private Task<bool> ExistsAsync(string exchange, CancellationToken cancellation) =>
        IsFoundAsync((channel, timeout) => channel.ExchangeDeclarePassiveAsync(exchange, timeout), cancellation);

    private Task DeleteAsync(string exchange, CancellationToken cancellation) => channels.UseAsync(
        (channel, timeout) => channel.ExchangeDeleteAsync(exchange, cancellationToken: timeout), cancellation);

    private async Task<bool> TryMarkAsync(string queue, string marker, CancellationToken cancellation)
    {
        await channels.UseAsync(
            (channel, timeout) => channel.ExchangeDeclareAsync(
                marker, ExchangeType.Direct, durable: true, autoDelete: true, cancellationToken: timeout),
            cancellation);
        return await TryBindAsync(queue, marker, cancellation);
    }

    private async Task<bool> TryBindAsync(string queue, string exchange, CancellationToken cancellation)
    {
        try
        {
            return await IsFoundAsync(
                (channel, timeout) => channel.QueueBindAsync(queue, exchange, "unused", cancellationToken: timeout),
                cancellation);
        }
        catch (BrokerUnavailableException error) when (DurableQueues.ReplyCodeOf(error) is Constants.ResourceLocked)
        {
            // A lab has made the queue exclusive, which is its own risk.
            return true;
        }
    }

    private async Task<bool> IsFoundAsync(Func<IChannel, CancellationToken, Task> call, CancellationToken cancellation)
    {
        try
        {
            await channels.UseAsync(call, cancellation);
            return true;
        }
        catch (BrokerUnavailableException error) when (DurableQueues.ReplyCodeOf(error) is Constants.NotFound)
        {
            return false;
        }
    }
}
