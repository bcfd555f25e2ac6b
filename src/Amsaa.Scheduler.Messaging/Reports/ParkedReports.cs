using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Messaging.Connection;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>The queue of parked messages. AMQP cannot look at a message without taking it, so they are borrowed, by one caller at a time.</summary>
public sealed class ParkedReports(BrokerConnection link, DurableQueues queues, TimeProvider clock) : IDisposable
{
    // An exclusive queue, which keeps other daemons out and goes with the connection of one that is killed.
    private const string Lock = QueueNames.Parked + ".lock";

    private static readonly TimeSpan LongestTake = TimeSpan.FromSeconds(30), LongestReturn = TimeSpan.FromSeconds(5), Pause = TimeSpan.FromMilliseconds(10);

    private readonly SemaphoreSlim _turn = new(1);

    public Task AddAsync(ParkedMessage message, CancellationToken cancellation) => queues.PublishAsync(QueueNames.Parked, message.Properties(), message.Body, cancellation);

    public async Task<T> BorrowAsync<T>(Func<ParkedBatch, Task<T>> use, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            await queues.DeclareAsync(QueueNames.Parked, cancellation);
            IConnection connection = link.Connection ?? throw link.Unavailable("not connected");
            await using IChannel guard = await connection.CreateChannelAsync(cancellationToken: cancellation);
            await guard.QueueDeclareAsync(Lock, durable: false, exclusive: true, autoDelete: false, cancellationToken: CancellationToken.None);
            try
            {
                return await LendAsync(connection, guard, use);
            }
            finally
            {
                await guard.QueueDeleteAsync(Lock, cancellationToken: CancellationToken.None);
            }
        }
        catch (Exception error) when (error is RabbitMQClientException or IOException or TimeoutException || (error is OperationCanceledException && !cancellation.IsCancellationRequested))
        {
            bool isLocked = error is OperationInterruptedException { ShutdownReason.ReplyCode: Constants.ResourceLocked };
            throw link.Unavailable(isLocked ? "another daemon is looking at the parked messages" : error.Message, error);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    /// <summary>A caller that gives up cannot cut the taking or the renewing short, or its attempts would wear the messages out.</summary>
    private async Task<T> LendAsync<T>(IConnection connection, IChannel guard, Func<ParkedBatch, Task<T>> use)
    {
        using var timeout = new CancellationTokenSource(LongestTake, clock);
        IChannel channel = await connection.CreateChannelAsync(cancellationToken: timeout.Token);
        var loan = new ParkedBatch(channel, message => AddAsync(message, CancellationToken.None));
        try
        {
            await loan.TakeAsync(timeout.Token);
            try
            {
                return await use(loan);
            }
            finally
            {
                await loan.EndAsync();
            }
        }
        finally
        {
            await channel.CloseAsync();
            await channel.DisposeAsync();

            // The broker puts them back only after it has answered, and the next caller must find them all.
            for (long began = clock.GetTimestamp(); await guard.MessageCountAsync(QueueNames.Parked) < loan.Remaining && clock.GetElapsedTime(began) < LongestReturn;)
            {
                await Task.Delay(Pause, clock);
            }
        }
    }
}
