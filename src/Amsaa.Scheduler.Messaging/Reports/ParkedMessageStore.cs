using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Messaging.Connection;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>
/// The queue of parked messages. AMQP cannot look at a message without taking it, so they are borrowed, by one caller
/// at a time.
/// </summary>
public sealed class ParkedMessageStore(BrokerConnection broker, DurableQueues queues, TimeProvider clock) : IDisposable
{
    // An exclusive queue, which keeps other daemons out and goes with the connection of one that is killed.
    private const string LockQueue = QueueNames.Parked + ".lock";

    private static readonly TimeSpan LongestTake = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestReturn = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(10);

    private readonly SemaphoreSlim _borrowing = new(1);

    public Task AddAsync(ParkedMessage message, CancellationToken cancellation) =>
        queues.PublishAsync(QueueNames.Parked, message.Properties(), message.Body, cancellation);

    public async Task<T> BorrowAsync<T>(Func<ParkedBatch, Task<T>> use, CancellationToken cancellation)
    {
        await _borrowing.WaitAsync(cancellation);
        try
        {
            await queues.DeclareAsync(QueueNames.Parked, cancellation);
            IConnection connection = broker.Connection ?? throw broker.Unavailable("not connected");
            await using IChannel control = await connection.CreateChannelAsync(cancellationToken: cancellation);
            await control.QueueDeclareAsync(
                LockQueue,
                durable: false,
                exclusive: true,
                autoDelete: false,
                cancellationToken: CancellationToken.None);
            try
            {
                return await LendAsync(connection, control, use);
            }
            finally
            {
                await control.QueueDeleteAsync(LockQueue, cancellationToken: CancellationToken.None);
            }
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyCode == Constants.ResourceLocked)
        {
            throw broker.Unavailable("another daemon is looking at the parked messages", error);
        }
        catch (Exception error) when (IsOutage(error, cancellation))
        {
            throw broker.Unavailable(error.Message, error);
        }
        finally
        {
            _borrowing.Release();
        }
    }

    public void Dispose() => _borrowing.Dispose();

    private static bool IsOutage(Exception error, CancellationToken cancellation) =>
        error is RabbitMQClientException or IOException or TimeoutException
        || (error is OperationCanceledException && !cancellation.IsCancellationRequested);

    /// <summary>
    /// The caller cannot cancel this. Each cancelled try would count as a delivery without the messages being copied,
    /// and at its delivery limit the broker would drop them.
    /// </summary>
    private async Task<T> LendAsync<T>(IConnection connection, IChannel control, Func<ParkedBatch, Task<T>> use)
    {
        using var timeout = new CancellationTokenSource(LongestTake, clock);
        IChannel channel = await connection.CreateChannelAsync(cancellationToken: timeout.Token);
        var batch = new ParkedBatch(channel, message => AddAsync(message, CancellationToken.None));
        try
        {
            await batch.TakeAsync(timeout.Token);
            try
            {
                return await use(batch);
            }
            finally
            {
                await batch.EndAsync();
            }
        }
        finally
        {
            await channel.CloseAsync();
            await channel.DisposeAsync();
            await WaitUntilPutBackAsync(control, batch.Remaining);
        }
    }

    /// <summary>The broker requeues only after the channel has closed, and the next caller must find all.</summary>
    private async Task WaitUntilPutBackAsync(IChannel control, long expected)
    {
        long began = clock.GetTimestamp();
        while (await control.MessageCountAsync(QueueNames.Parked) < expected
            && clock.GetElapsedTime(began) < LongestReturn)
        {
            await Task.Delay(PollInterval, clock);
        }
    }
}
