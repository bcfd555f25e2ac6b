using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>Either the portfolio that stored a report and its receipt, or why the message cannot be used.</summary>
public sealed record QueuedReportResult(string? Portfolio, ReportReceipt? Receipt, string? Fault)
{
    internal static QueuedReportResult Unusable(string fault) => new(null, null, UserText.Printable(fault));
}

/// <summary>Stores a message from the broker, whether it is new or was parked.</summary>
public sealed class BrokerReportHandler(ReportHandler handler)
{
    /// <param name="user">The message's user_id.</param>
    /// <exception cref="StoreUnavailableException">An outage, which is not the message's fault.</exception>
    public async Task<QueuedReportResult> TakeAsync(ReportReadResult read, string? user, CancellationToken cancellation)
    {
        if (read is not { Portfolio: { } portfolio, Report: { } report })
        {
            return QueuedReportResult.Unusable(string.Join(' ', read.Problems));
        }

        try
        {
            ReportReceipt? receipt =
                await handler.ReportAsync(portfolio, report, Actors.Amqp(user), [read.Sender, user], cancellation);
            return receipt is null
                ? QueuedReportResult.Unusable(await handler.ExplainUnknownAsync(portfolio, cancellation))
                : new QueuedReportResult(portfolio, receipt, Fault: null);
        }
        catch (Exception error) when (error is not (OperationCanceledException or StoreUnavailableException))
        {
            return QueuedReportResult.Unusable(error.Message);
        }
    }
}
