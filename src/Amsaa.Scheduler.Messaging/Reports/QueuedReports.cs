using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>Either the portfolio that stored a report and its receipt, or why the message cannot be used.</summary>
public sealed record QueuedReportResult(string? Portfolio, ReportReceipt? Receipt, string? Fault)
{
    public static QueuedReportResult Not(string fault) => new(null, null, UserText.Printable(fault));
}

/// <summary>Stores a message from the broker, whether it is new or was parked.</summary>
public sealed class QueuedReports(ReportHandler intake)
{
    /// <param name="user">The message's user_id.</param>
    /// <exception cref="StoreUnavailableException">An outage, which is not the message's fault.</exception>
    public async Task<QueuedReportResult> TakeAsync(ReportReadResult read, string? user, CancellationToken cancellation)
    {
        try
        {
            return read is not { Portfolio: { } portfolio, Report: { } report } ? QueuedReportResult.Not(string.Join(' ', read.Problems))
                : await intake.ReportAsync(portfolio, report, Actors.Amqp(user), [read.Sender, user], cancellation) is { } receipt ? new QueuedReportResult(portfolio, receipt, null)
                : QueuedReportResult.Not(await intake.ExplainUnknownAsync(portfolio, cancellation));
        }
        catch (Exception error) when (error is not (OperationCanceledException or StoreUnavailableException))
        {
            return QueuedReportResult.Not(error.Message);
        }
    }
}
