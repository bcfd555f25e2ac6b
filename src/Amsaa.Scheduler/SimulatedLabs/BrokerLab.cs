using System.Threading.Channels;
using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>
/// One simulated lab on the broker. It acknowledges a command only when the broker has confirmed its last report, and
/// meanwhile reads later messages, since one may be a cancellation.
/// </summary>
internal sealed class BrokerLab(
    LabConnection connection, string queue, Worklist worklist, TimeProvider clock, Action<string> log)
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    // A timer cannot wait for as long as a task can take.
    private static readonly TimeSpan LongestSleep = TimeSpan.FromHours(1);

    private string? _lastFault;

    /// <summary>Outlasts any fault of the broker, and returns when it is stopped.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await ServeAsync(stop);
            }
            catch (Exception) when (stop.IsCancellationRequested)
            {
                return;
            }
            catch (Exception error)
            {
                LogOnce(error);
            }

            await Task.Delay(RetryInterval, clock, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void LogOnce(Exception error)
    {
        string fault = (error as OperationInterruptedException)?.ShutdownReason switch
        {
            { ReplyCode: Constants.NotFound } => $"waiting for the daemon to declare {queue}",
            { ReplyCode: Constants.AccessRefused } reason => $"refused: {reason.ReplyText}",
            _ => "waiting for the broker",
        };
        if (fault != _lastFault)
        {
            _lastFault = fault;
            log(fault);
        }
    }

    private async Task ServeAsync(CancellationToken stop)
    {
        using var closed = CancellationTokenSource.CreateLinkedTokenSource(stop);
        await using IChannel channel = await connection.OpenChannelAsync(stop);
        ChannelReader<QueuedMessage> inbox = await SubscribeAsync(channel, closed, stop);
        _lastFault = null;
        log("ready");
        worklist.Start(clock.GetUtcNow());

        List<QueuedMessage> unacknowledged = [];
        while (true)
        {
            while (inbox.TryRead(out QueuedMessage? queued))
            {
                worklist.Receive(queued.Message);
                unacknowledged.Add(queued);
            }

            await worklist.SendDueAsync(clock.GetUtcNow(), report => PublishAsync(channel, report, closed.Token));
            foreach (QueuedMessage done in unacknowledged.FindAll(queued => !worklist.IsBusyWith(queued.Message)))
            {
                await channel.BasicAckAsync(done.Tag, multiple: false, closed.Token);
                unacknowledged.Remove(done);
            }

            await WaitForWorkAsync(inbox, closed.Token);
        }
    }

    /// <param name="closed">Is cancelled when the queue is deleted, or the channel or the connection closes.</param>
    private async Task<ChannelReader<QueuedMessage>> SubscribeAsync(
        IChannel channel, CancellationTokenSource closed, CancellationToken stop)
    {
        var inbox = Channel.CreateUnbounded<QueuedMessage>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) => EnqueueAsync(delivery.DeliveryTag, delivery.Body);
        consumer.UnregisteredAsync += (_, _) => closed.CancelAsync();

        // All that is waiting is read before any work is reported, since a command's cancellation may be behind it.
        while (await channel.BasicGetAsync(queue, autoAck: false, stop) is { } waiting)
        {
            await EnqueueAsync(waiting.DeliveryTag, waiting.Body);
        }

        await channel.BasicConsumeAsync(queue, autoAck: false, consumer, stop);
        return inbox.Reader;

        Task EnqueueAsync(ulong tag, ReadOnlyMemory<byte> body) =>
            inbox.Writer.WriteAsync(new QueuedMessage(tag, LabMessage.From(body.Span)), stop).AsTask();
    }

    private static async Task PublishAsync(IChannel channel, SimulatedReport report, CancellationToken closed)
    {
        var properties = new BasicProperties { Persistent = true, ContentType = "application/json" };
        await channel.BasicPublishAsync(QueueNames.Reports, "", mandatory: true, properties, report.ToJson(), closed);
    }

    /// <summary>Until a message comes, or the next report is due.</summary>
    private async Task WaitForWorkAsync(ChannelReader<QueuedMessage> inbox, CancellationToken closed)
    {
        TimeSpan untilDue = worklist.NextDueAt - clock.GetUtcNow();
        var sleep = TimeSpan.FromTicks(Math.Clamp(untilDue.Ticks, TimeSpan.TicksPerMillisecond, LongestSleep.Ticks));
        using var due = new CancellationTokenSource(sleep, clock);
        using var dueOrClosed = CancellationTokenSource.CreateLinkedTokenSource(due.Token, closed);
        Task arrival = inbox.WaitToReadAsync(dueOrClosed.Token).AsTask();
        await arrival.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        closed.ThrowIfCancellationRequested();
    }

    private sealed record QueuedMessage(ulong Tag, LabMessage? Message);
}
