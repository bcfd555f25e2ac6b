using System.Threading.Channels;
using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>Parked messages that are taken but not acknowledged. The broker puts back what is left when the channel closes, or the daemon dies.</summary>
public sealed class ParkedBatch(IChannel channel, Func<ParkedMessage, Task> add)
{
    private const int MostMessages = 1_000;

    // Each loan counts as a delivery, and a quorum queue drops a message at its delivery limit: 20 by default in RabbitMQ 4.
    private const int MostDeliveries = 5;

    private readonly OrderedDictionary<string, (ParkedMessage Message, List<ulong> Tags)> _held = [];
    private string? _consumer;
    private bool _isWorn;

    /// <summary>Oldest first, even if one has been replaced by a copy at the back of the queue.</summary>
    public ParkedMessage[] Messages => [.. _held.Values.Select(held => held.Message).OrderBy(message => message.ParkedAt)];

    /// <summary>How many were left in the queue.</summary>
    public long More { get; private set; }

    /// <summary>How many the queue should hold once the loan is over.</summary>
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

        // Each acknowledgement brings one more message, which is left to go back with the rest.
        consumer.ReceivedAsync += (_, got) => got.DeliveryTag > wanted
            ? Task.CompletedTask
            : deliveries.Writer.WriteAsync((got.DeliveryTag, ParkedMessage.Read(got.BasicProperties, got.Body.ToArray()))).AsTask();
        await channel.BasicQosAsync(0, wanted, global: false, cancellation);
        _consumer = await channel.BasicConsumeAsync(QueueNames.Parked, autoAck: false, consumer, cancellation);
        await foreach ((ulong tag, ParkedMessage message) in deliveries.Reader.ReadAllAsync(cancellation).Take(wanted))
        {
            // Of two copies, the later has the newer reason.
            _held[message.Id] = (message, [.. _held.GetValueOrDefault(message.Id).Tags ?? [], tag]);
            _isWorn |= message.Sent.Headers?.TryGetValue("x-delivery-count", out object? count) is true && count is >= (long)MostDeliveries or >= MostDeliveries;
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
        await add(message);
        Remaining++;
        await RemoveAsync(message);
    }

    public async Task EndAsync()
    {
        // The queue answers this in turn, which gives a burst of acknowledgements time to reach it. Closing alone would drop some.
        await (_consumer is null ? Task.CompletedTask : channel.BasicCancelAsync(_consumer));

        // A copy's count of deliveries starts again. All are copied together, which keeps their order.
        foreach (ParkedMessage message in _isWorn ? Messages : [])
        {
            await ReplaceAsync(message);
        }
    }
}
