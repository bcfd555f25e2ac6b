using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <param name="More">How many are behind these, when there are too many to look at together.</param>
public sealed record ParkedList(IReadOnlyList<ParkedView> Messages, long More);

public sealed record RetryList(IReadOnlyList<Retry> Retried, long More);

/// <param name="Version">Of the event that holds the report. Null, like the portfolio, while it stays parked.</param>
/// <param name="Reason">Why it is rejected or stays parked.</param>
public sealed record Retry(string Id, RetryResult Result, string? Portfolio, long? Version, string? Reason);

public enum RetryResult
{
    Accepted,
    Repeated,
    Rejected,
    Parked,
}

/// <summary>
/// Parks messages, and lets an operator list, retry and discard them. Each call throws
/// <see cref="BrokerUnavailableException"/> during an outage of the broker.
/// </summary>
public sealed class ParkedMessages(
    ParkedMessageStore queue,
    BrokerReportHandler reports,
    TimeProvider clock,
    DaemonMetrics metrics,
    ILogger<ParkedMessages> logger)
{
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(1);

    /// <exception cref="BrokerUnavailableException">It is not parked, and must go back to its queue.</exception>
    public async Task ParkAsync(
        IReadOnlyBasicProperties sent, byte[] body, string reason, CancellationToken cancellation)
    {
        try
        {
            await queue.AddAsync(new ParkedMessage(sent, body, sent.UserId, clock.GetUtcNow(), reason), cancellation);
        }
        catch (BrokerUnavailableException error)
        {
            logger.NotParked(error.Message);

            // Without a pause, the broker would deliver it again at once.
            await Task.Delay(PauseAfterFailure, clock, cancellation);
            throw;
        }

        metrics.Reported("parked");
        logger.MessageParked(QueueNames.Parked, reason);
    }

    public Task<ParkedList> ListAsync(CancellationToken cancellation) => queue.BorrowAsync(
        batch => Task.FromResult(new ParkedList([.. batch.Messages.Select(message => message.View())], batch.More)),
        cancellation);

    /// <param name="id">Null for all of them, oldest first.</param>
    public Task<RetryList> RetryAsync(string? id, CancellationToken cancellation) => queue.BorrowAsync(
        async batch =>
        {
            List<Retry> retried = [];
            foreach (ParkedMessage message in batch.Messages.Where(message => id is null || message.Id == id))
            {
                Retry retry = await RetryAsync(batch, message, cancellation);
                logger.ParkedRetried(retry.Id, retry.Result);
                retried.Add(retry);
            }

            return new RetryList(retried, id is null ? batch.More : 0);
        },
        cancellation);

    /// <returns>Null when there is no such message.</returns>
    public Task<ParkedView?> DiscardAsync(string id, CancellationToken cancellation) => queue.BorrowAsync(
        async batch =>
        {
            if (batch.Messages.FirstOrDefault(message => message.Id == id) is not { } message)
            {
                return null;
            }

            await batch.RemoveAsync(message);
            ParkedView gone = message.View();
            logger.ParkedDiscarded(gone.Id, gone.Sender, gone.Reason, gone.Body);
            return gone;
        },
        cancellation);

    /// <summary>A message is removed only once its event or its copy is stored, so a crash cannot lose it.</summary>
    private async Task<Retry> RetryAsync(ParkedBatch batch, ParkedMessage message, CancellationToken cancellation)
    {
        ReportReadResult read = ReportReader.Read(message.Body);
        QueuedReportResult taken = await reports.TakeAsync(read, message.User, cancellation);
        if (taken.Fault is { } reason)
        {
            if (reason != message.Reason)
            {
                await batch.ReplaceAsync(message with { Reason = reason });
            }

            return new Retry(message.Id, RetryResult.Parked, null, null, reason);
        }

        await batch.RemoveAsync(message);
        PortfolioEvent? stored = taken.Receipt?.Stored;
        RetryResult result = stored switch
        {
            null => RetryResult.Repeated,
            ReportRejected => RetryResult.Rejected,
            _ => RetryResult.Accepted,
        };
        string? rejection = (stored as ReportRejected)?.Reason;
        return new Retry(message.Id, result, taken.Portfolio, taken.Receipt?.Version, rejection);
    }
}
