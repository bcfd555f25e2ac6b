using System.Threading.Channels;
using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>
/// Parked messages that are taken but not acknowledged. The broker puts back what is left when the channel closes, or
/// the daemon dies.
/// </summary>
public sealed class ParkedBatch(IChannel channel, Func<ParkedMessage, Task> park)
{
    private const int MostMessages = 1_000;

    // Each taking counts as a delivery, and by default RabbitMQ 4 drops a message after 20 of those.
    private const int MostDeliveries = 5;

    // By id. A message has several delivery tags if a crash has left copies of it.
    private readonly OrderedDictionary<string, (ParkedMessage Message, List<ulong> Tags)> _held = [];
    private string? _consumerTag;
    private bool _nearsDeliveryLimit;

    /// <summary>Oldest first, even if one has been replaced by a copy at the back of the queue.</summary>
    public ParkedMessage[] Messages =>
        [.. _held.Values.Select(held => held.Message).OrderBy(message => message.ParkedAt)];

    /// <summary>How many were left in the queue.</summary>
    public long More { get; private set; }

    /// <summary>How many the queue should hold once the batch is put back.</summary>
    public long Remaining { get; private set; }

    /// <summary>One consumer takes them all, because the broker puts back in any order what basic.get took.</summary>
    public async Task TakeAsync(CancellationToken cancellation)
    {
        Remaining = await channel.MessageCountAsync(QueueNames.Parked, cancellation);
        ushort wanted = (ushort)Math.Min(Remaining, MostMessages);
        More = Remaining - wanted;
        if (wanted == 0)
        {
            return;
        }

        var deliveries = Channel.CreateUnbounded<(ulong Tag, ParkedMessage Message)>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            // Each acknowledgement brings one more message, which is left to go back with the rest.
            if (delivery.DeliveryTag <= wanted)
            {
                ParkedMessage message = ParkedMessage.Read(delivery.BasicProperties, delivery.Body.ToArray());
                await deliveries.Writer.WriteAsync((delivery.DeliveryTag, message));
            }
        };
        await channel.BasicQosAsync(0, wanted, global: false, cancellation);
        _consumerTag = await channel.BasicConsumeAsync(QueueNames.Parked, autoAck: false, consumer, cancellation);
        await foreach ((ulong tag, ParkedMessage message) in deliveries.Reader.ReadAllAsync(cancellation).Take(wanted))
        {
            // Of two copies, the later has the newer reason.
            List<ulong> earlierTags = _held.GetValueOrDefault(message.Id).Tags ?? [];
            _held[message.Id] = (message, [.. earlierTags, tag]);
            _nearsDeliveryLimit |= DeliveriesOf(message) >= MostDeliveries;
        }
    }

    public async Task RemoveAsync(ParkedMessage message)
    {
        foreach (ulong tag in _held[message.Id].Tags)
        {
            await channel.BasicAckAsync(tag, multiple: false);
            Remaining--;
        }

        _held.Remove(message.Id);
    }

    public async Task ReplaceAsync(ParkedMessage message)
    {
        await park(message);
        Remaining++;
        await RemoveAsync(message);
    }

    public async Task EndAsync()
    {
        // The queue answers this only after the acknowledgements before it. Closing alone would lose some of a burst.
        if (_consumerTag is not null)
        {
            await channel.BasicCancelAsync(_consumerTag);
        }

        // A copy's count of deliveries starts again. All are copied together, which keeps their order.
        if (_nearsDeliveryLimit)
        {
            foreach (ParkedMessage message in Messages)
            {
                await ReplaceAsync(message);
            }
        }
    }

    private static long DeliveriesOf(ParkedMessage message) => message.Sent.Header("x-delivery-count") switch
    {
        long count => count,
        int count => count,
        _ => 0,
    };
}
