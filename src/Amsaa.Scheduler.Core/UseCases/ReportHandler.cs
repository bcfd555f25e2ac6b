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
public sealed class ReportHandler(Journal journal, IEventStore store, Decider decider, Dispatcher dispatcher, DaemonMetrics metrics, ILogger<ReportHandler> logger)
{
    public async Task<string> ExplainUnknownAsync(string id, CancellationToken cancellation) =>
        $"There is no portfolio {UserText.Quote(id)}. {UnicodeForms.Explain(id, await store.ListPortfoliosAsync(cancellation))}".TrimEnd();

    /// <returns>Null when there is no such portfolio.</returns>
    /// <param name="sender">Null if the caller passes on a rejection itself. Otherwise names that may be the lab's, which is then told through its queue.</param>
    /// <param name="vet">Is shown each state that the report is about to be judged on, and throws to have nothing stored.</param>
    public async Task<ReportReceipt?> ReportAsync(string id, Report report, string actor, IReadOnlyList<LabId?>? sender, CancellationToken cancellation, Action<PortfolioState>? vet = null)
    {
        IReadOnlyList<PortfolioEvent> Judge(PortfolioState known, DateTimeOffset now)
        {
            vet?.Invoke(known);
            return ReportRules.Judge(known, report, now) switch
            {
                null => [],
                ReportRejected rejected when sender is not null => [rejected with { Tell = ReportRules.SenderOf(known, report, sender) }],
                var fact => [fact],
            };
        }

        using Activity? span = Traces.Start("report", id);
        (FoldedLog head, IReadOnlyList<PortfolioEvent> appended) = await journal.AppendAsync(
            id, actor, (latest, now) => latest.State is { } known ? Judge(known, now) : [], cancellation);
        if (head.State is not { } state)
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
