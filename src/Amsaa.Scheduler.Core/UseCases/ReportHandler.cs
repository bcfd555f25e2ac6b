using System.Diagnostics;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.UseCases;

/// <param name="Version">Of the event that holds the report. For a repeat, that is the earlier event.</param>
/// <param name="Stored">Null for a repeat.</param>
public sealed record ReportReceipt(long Version, PortfolioEvent? Stored);

/// <summary>Takes reports, from any route. Each call returns only once its event is stored.</summary>
public sealed class ReportHandler(
    Journal journal,
    IEventStore store,
    Decider decider,
    Dispatcher dispatcher,
    DaemonMetrics metrics,
    ILogger<ReportHandler> logger)
{
    public async Task<string> ExplainUnknownAsync(string id, CancellationToken cancellation)
    {
        string hint = UnicodeForms.Explain(id, await store.ListPortfoliosAsync(cancellation)) ?? "";
        return $"There is no portfolio {UserText.Quote(id)}. {hint}".TrimEnd();
    }

    /// <returns>Null when there is no such portfolio.</returns>
    /// <param name="sender">
    /// Names that may be the sending lab's, so that a rejection can go to its queue. Null if the caller passes a
    /// rejection on itself.
    /// </param>
    /// <param name="authorize">Sees each state that the report is to be judged on, and throws to store nothing.</param>
    public async Task<ReportReceipt?> ReportAsync(
        string id,
        Report report,
        string actor,
        IReadOnlyList<LabId?>? sender,
        CancellationToken cancellation,
        Action<PortfolioState>? authorize = null)
    {
        IReadOnlyList<PortfolioEvent> Judge(PortfolioState known, DateTimeOffset now)
        {
            authorize?.Invoke(known);
            return ReportRules.Judge(known, report, now) switch
            {
                null => [],
                ReportRejected rejected when sender is not null =>
                    [rejected with { Tell = ReportRules.SenderOf(known, report, sender) }],
                var fact => [fact],
            };
        }

        using Activity? span = Traces.Start("report", id);
        (FoldedLog log, IReadOnlyList<PortfolioEvent> appended) = await journal.AppendAsync(
            id, actor, (latest, now) => latest.State is { } known ? Judge(known, now) : [], cancellation);
        if (log.State is not { } state)
        {
            return null;
        }

        if (!state.Notices.IsEmpty)
        {
            dispatcher.Wake(id);
        }

        switch (appended)
        {
            case [ReportRejected rejected]:
                metrics.Reported("rejected");
                metrics.Rejected(rejected.Code);
                logger.ReportRejected(new(id), new(report.ReportId), rejected.Reason);
                return new ReportReceipt(state.Version, rejected);
            case [var accepted]:
                metrics.Reported("accepted");
                logger.ReportAccepted(new(id), new(report.ReportId), state.Version);
                decider.Wake(id);
                return new ReportReceipt(state.Version, accepted);
            default:
                metrics.Reported("repeated");
                return new ReportReceipt(state.Reports[report.ReportId].Version, null);
        }
    }
}
