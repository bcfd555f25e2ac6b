using System.Collections.Concurrent;
using System.Net.Mime;
using System.Text.Json;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Messaging.Connection;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging;

/// <summary>Puts commands and notices into the labs' queues, as plain JSON.</summary>
internal sealed class CommandQueues(BrokerConnection link, ChannelPool channels, DurableQueues queues) : ICommandQueues
{
    private readonly ConcurrentDictionary<string, bool> _bound = new();
    private readonly Guid _daemon = Guid.NewGuid();

    public bool IsConnected => link.Connection is not null;

    public Task DeclareAsync(string queue, CancellationToken cancellation) => queues.DeclareAsync(queue, cancellation);

    public async Task<bool> IsIntactAsync(string queue, CancellationToken cancellation)
    {
        // A daemon that was killed while marking may have left the exchange unbound.
        string mark = QueueNames.MarkOf(queue);
        if (!await ExistsAsync(mark, cancellation) || !(_bound.ContainsKey(queue) || await TryBindAsync(queue, mark, cancellation)))
        {
            return false;
        }

        _bound[queue] = true;
        return true;
    }

    /// <summary>
    /// The mark is an auto-delete exchange that is bound to the queue alone, so the broker deletes it with the queue. Another
    /// such exchange, which only this daemon knows of, is witness that the queue is still the one that was filled.
    /// </summary>
    public async Task RefillAsync(string queue, Func<Task> fill, CancellationToken cancellation)
    {
        string mark = QueueNames.MarkOf(queue), witness = $"{mark}.{_daemon:N}";
        await queues.DeclareAsync(queue, cancellation);
        bool isWatched = await TryAttachAsync(queue, witness, cancellation);
        await fill();

        // AMQP cannot mark on a condition, so the witness is asked both before and after.
        if (isWatched && await ExistsAsync(witness, cancellation) && !(await TryAttachAsync(queue, mark, cancellation) && await ExistsAsync(witness, cancellation)))
        {
            await DeleteAsync(mark, cancellation);
        }

        await DeleteAsync(witness, cancellation);
    }

    public Task SendAsync(string queue, IMessageToLab message, CancellationToken cancellation)
    {
        var properties = new BasicProperties
        {
            ContentType = MediaTypeNames.Application.Json,
            MessageId = message.MessageId,
            Headers = Traces.Current is [_, ..] trace ? new Dictionary<string, object?> { [Traces.Header] = trace } : null,
        };
        return queues.PublishAsync(queue, properties, JsonSerializer.SerializeToUtf8Bytes(message, message.GetType(), WireJson.Options), cancellation);
    }

    private Task<bool> ExistsAsync(string exchange, CancellationToken cancellation) =>
        IsFoundAsync((channel, timeout) => channel.ExchangeDeclarePassiveAsync(exchange, timeout), cancellation);

    private Task DeleteAsync(string exchange, CancellationToken cancellation) =>
        channels.UseAsync((channel, timeout) => channel.ExchangeDeleteAsync(exchange, cancellationToken: timeout), cancellation);

    private async Task<bool> TryAttachAsync(string queue, string exchange, CancellationToken cancellation)
    {
        await channels.UseAsync((channel, timeout) => channel.ExchangeDeclareAsync(exchange, ExchangeType.Direct, durable: true, autoDelete: true, cancellationToken: timeout), cancellation);
        return await TryBindAsync(queue, exchange, cancellation);
    }

    private async Task<bool> TryBindAsync(string queue, string exchange, CancellationToken cancellation)
    {
        try
        {
            return await IsFoundAsync((channel, timeout) => channel.QueueBindAsync(queue, exchange, "unused", cancellationToken: timeout), cancellation);
        }
        catch (BrokerUnavailableException error) when (DurableQueues.ReplyTo(error) is Constants.ResourceLocked)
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
        catch (BrokerUnavailableException error) when (DurableQueues.ReplyTo(error) is Constants.NotFound)
        {
            return false;
        }
    }
}
