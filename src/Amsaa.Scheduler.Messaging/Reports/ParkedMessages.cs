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

/// <summary>Parks messages, and lets an operator list, retry and discard them. Each call throws <see cref="BrokerUnavailableException"/> while the broker is away.</summary>
public sealed class ParkedMessages(ParkedReports queue, QueuedReports reports, TimeProvider clock, DaemonMetrics metrics, ILogger<ParkedMessages> logger)
{
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(1);

    /// <exception cref="BrokerUnavailableException">The message is not parked, and must go back to its queue.</exception>
    public async Task ParkAsync(IReadOnlyBasicProperties sent, byte[] body, string reason, CancellationToken cancellation)
    {
        try
        {
            await queue.AddAsync(new ParkedMessage(sent, body, sent.UserId, clock.GetUtcNow(), reason), cancellation);
        }
        catch (BrokerUnavailableException error)
        {
            logger.NotParked(error.Message);

            // The broker delivers it again at once.
            await Task.Delay(PauseAfterFailure, clock, cancellation);
            throw;
        }

        metrics.Reported("parked");
        logger.MessageParked(QueueNames.Parked, reason);
    }

    public Task<ParkedList> ListAsync(CancellationToken cancellation) =>
        queue.BorrowAsync(loan => Task.FromResult(new ParkedList([.. loan.Messages.Select(message => message.View())], loan.More)), cancellation);

    /// <param name="id">Null for all of them, oldest first.</param>
    public Task<RetryList> RetryAsync(string? id, CancellationToken cancellation) => queue.BorrowAsync(
        async loan =>
        {
            List<Retry> retried = [];
            foreach (ParkedMessage message in loan.Messages.Where(message => id is null || message.Id == id))
            {
                retried.Add(await RetryAsync(loan, message, cancellation));
                logger.ParkedRetried(retried[^1].Id, retried[^1].Result);
            }

            return new RetryList(retried, id is null ? loan.More : 0);
        },
        cancellation);

    /// <returns>Null when there is no such message.</returns>
    public Task<ParkedView?> DiscardAsync(string id, CancellationToken cancellation) => queue.BorrowAsync(
        async loan =>
        {
            if (loan.Messages.FirstOrDefault(message => message.Id == id) is not { } message)
            {
                return null;
            }

            await loan.RemoveAsync(message);
            ParkedView gone = message.View();
            logger.ParkedDiscarded(gone.Id, gone.Sender, gone.Reason, gone.Body);
            return gone;
        },
        cancellation);

    /// <summary>The message leaves the queue only once its event or its new copy is stored, so a crash can only repeat it.</summary>
    private async Task<Retry> RetryAsync(ParkedBatch loan, ParkedMessage message, CancellationToken cancellation)
    {
        QueuedReportResult taken = await reports.TakeAsync(ReportReader.Read(message.Body), message.User, cancellation);
        if (taken.Fault is { } reason)
        {
            await (reason == message.Reason ? Task.CompletedTask : loan.ReplaceAsync(message with { Reason = reason }));
            return new Retry(message.Id, RetryResult.Parked, null, null, reason);
        }

        await loan.RemoveAsync(message);
        RetryResult result = taken.Receipt?.Stored switch { null => RetryResult.Repeated, ReportRejected => RetryResult.Rejected, _ => RetryResult.Accepted };
        return new Retry(message.Id, result, taken.Portfolio, taken.Receipt?.Version, (taken.Receipt?.Stored as ReportRejected)?.Reason);
    }
}
