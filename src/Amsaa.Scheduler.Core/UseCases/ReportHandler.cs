using System.Diagnostics;
using System.Text;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.UseCases;

public enum DefineResult
{
    Created,
    Unchanged,

    /// <summary>The id belongs to a portfolio with other content.</summary>
    Conflict,
}

/// <param name="Version">Of the event that holds the report. For a repeat, that is the earlier event.</param>
/// <param name="Stored">Null for a repeat.</param>
public sealed record ReportReceipt(long Version, PortfolioEvent? Stored);

/// <summary>Where portfolios and reports come in, by any route. Each call returns only once its event is stored.</summary>
public sealed class ReportHandler(Journal journal, IEventStore store, Decider decider, Dispatcher dispatcher, DaemonMetrics metrics, ILogger<ReportHandler> logger)
{
    private const int LongestIdBytes = 1_000;

    /// <summary>Says why a portfolio with this id could not be reached by a URL. Null when it could.</summary>
    public static string? FaultInId(string id) =>
        string.IsNullOrWhiteSpace(id) || id is "." or ".." || id.Any(char.IsControl) || Encoding.UTF8.GetByteCount(id) > LongestIdBytes
            ? $"{UserText.Quote(id)} cannot be a portfolio's id. Use up to {LongestIdBytes} bytes of text with no control characters, other than \".\" and \"..\"."
            : null;

    public async Task<(DefineResult Result, PortfolioState State)> DefineAsync(string id, Portfolio portfolio, string actor, CancellationToken cancellation)
    {
        (FoldedLog head, IReadOnlyList<PortfolioEvent> appended) = await journal.AppendAsync(
            id, actor, (latest, now) => latest.State is null ? [new PortfolioDefined(portfolio.Start ?? now, portfolio)] : [], cancellation);
        PortfolioState state = head.State ?? throw new UnreachableException();
        if (appended.Count == 0)
        {
            return (Revisions.IsSame(state, portfolio) ? DefineResult.Unchanged : DefineResult.Conflict, state);
        }

        logger.PortfolioDefined(new(id), portfolio.Projects.Length, portfolio.Labs.Length);
        decider.Wake(id);
        return (DefineResult.Created, state);
    }

    public async Task<string> ExplainUnknownAsync(string id, CancellationToken cancellation) =>
        $"There is no portfolio {UserText.Quote(id)}. {UnicodeForms.Explain(id, await store.ListPortfoliosAsync(cancellation))}".TrimEnd();

    /// <returns>Null when there is no such portfolio.</returns>
    /// <param name="sender">Null if the caller passes on a rejection itself. Otherwise names that may be the lab's, which is then told through its queue.</param>
    /// <param name="vet">Is shown each state that the report is about to be judged on, and throws to have nothing stored.</param>
    public async Task<ReportReceipt?> ReportAsync(string id, Report report, string actor, IReadOnlyList<string?>? sender, CancellationToken cancellation, Action<PortfolioState>? vet = null)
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
