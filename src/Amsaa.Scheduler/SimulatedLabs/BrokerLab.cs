using System.Threading.Channels;
using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>
/// One simulated lab on the broker. A command stays in its queue until the broker has confirmed its last report, so the lab
/// reads on past it to hear of a cancellation.
/// </summary>
/// <param name="tell">Takes a line of news for the user.</param>
internal sealed class BrokerLab(LabConnection connection, string queue, Worklist work, TimeProvider clock, Action<string> tell)
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    // A timer cannot wait for as long as a task can take.
    private static readonly TimeSpan LongestSleep = TimeSpan.FromHours(1);

    private string? _trouble;

    /// <summary>Outlasts any fault of the broker, and returns when it is stopped.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await ServeAsync(stop);
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                string trouble = error switch
                {
                    OperationInterruptedException { ShutdownReason.ReplyCode: Constants.NotFound } => $"waiting for the daemon to declare {queue}",
                    OperationInterruptedException { ShutdownReason: { ReplyCode: Constants.AccessRefused } reason } => $"refused: {reason.ReplyText}",
                    _ => "waiting for the broker",
                };
                if (trouble != _trouble)
                {
                    tell(_trouble = trouble);
                }
            }
            catch (Exception) when (stop.IsCancellationRequested)
            {
                return;
            }

            await Task.Delay(RetryInterval, clock, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ServeAsync(CancellationToken stop)
    {
        using var open = CancellationTokenSource.CreateLinkedTokenSource(stop);
        await using IChannel channel = await connection.OpenChannelAsync(stop);
        var deliveries = Channel.CreateUnbounded<(ulong Tag, LabMessage? Message)>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) => deliveries.Writer.WriteAsync((delivery.DeliveryTag, LabMessage.From(delivery.Body.Span))).AsTask();

        // Raised when the queue is deleted, and when the channel or the connection closes.
        consumer.UnregisteredAsync += (_, _) => open.CancelAsync();

        // All that is waiting is read before any work is reported, since a command's cancellation may be behind it.
        while (await channel.BasicGetAsync(queue, autoAck: false, stop) is { } waiting)
        {
            deliveries.Writer.TryWrite((waiting.DeliveryTag, LabMessage.From(waiting.Body.Span)));
        }

        await channel.BasicConsumeAsync(queue, autoAck: false, consumer, stop);
        _trouble = null;
        tell("ready");
        work.Open(clock.GetUtcNow());
        for (List<(ulong Tag, LabMessage? Message)> held = []; ; await WaitAsync(deliveries.Reader, open.Token))
        {
            while (deliveries.Reader.TryRead(out (ulong Tag, LabMessage? Message) delivery))
            {
                work.Hear(delivery.Message);
                held.Add(delivery);
            }

            await work.SendDueAsync(clock.GetUtcNow(), report => PublishAsync(channel, report, open.Token));
            foreach ((ulong Tag, LabMessage? Message) done in held.FindAll(delivery => !work.IsBusyWith(delivery.Message)))
            {
                await channel.BasicAckAsync(done.Tag, multiple: false, open.Token);
                held.Remove(done);
            }
        }
    }

    private static Task PublishAsync(IChannel channel, SimulatedReport report, CancellationToken cancellation) => channel.BasicPublishAsync(
        QueueNames.Reports, "", mandatory: true, new BasicProperties { Persistent = true, ContentType = "application/json" }, report.ToJson(), cancellation).AsTask();

    /// <summary>Until a message comes, or the next report is due.</summary>
    private async Task WaitAsync<T>(ChannelReader<T> deliveries, CancellationToken open)
    {
        using var due = new CancellationTokenSource(TimeSpan.FromTicks(Math.Clamp((work.NextDueAt - clock.GetUtcNow()).Ticks, TimeSpan.TicksPerMillisecond, LongestSleep.Ticks)), clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(due.Token, open);
        await ((Task)deliveries.WaitToReadAsync(either.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        open.ThrowIfCancellationRequested();
    }
}
