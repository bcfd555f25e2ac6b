using System.Diagnostics.Metrics;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Domain.Rules;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Totals over all portfolios at the last sweep. Every replica gives the same, so never add them up.</summary>
public sealed class StateGauges(IMeterFactory meters, Sweep sweep, Dispatcher dispatcher, DaemonMetrics metrics)
{
    private IEnumerable<PortfolioCounts> NotArchived =>
        sweep.Counts.Where(counts => counts.Status != PortfolioStatus.Archived);

    // The idle labs of a finished portfolio would hide how busy the others are.
    private IEnumerable<PortfolioCounts> Live => NotArchived.Where(counts => counts.Status != PortfolioStatus.Finished);

    /// <summary>Call it once the exporters are listening.</summary>
    public void Publish()
    {
        Meter meter = meters.Create(DaemonMetrics.MeterName);
        meter.CreateObservableGauge("amsaa.portfolios", PortfoliosByStatus, "{portfolio}", "Portfolios, by status.");
        meter.CreateObservableGauge(
            "amsaa.projects",
            ProjectsByStatus,
            "{project}",
            "Projects of the portfolios that are not archived, by status.");
        meter.CreateObservableGauge(
            "amsaa.labs",
            LabsByStatus,
            "{lab}",
            "Labs of the portfolios that are not finished or archived, by status.");
        meter.CreateObservableGauge(
            "amsaa.tasks.overdue",
            () => Live.Sum(counts => counts.Overdue),
            "{task}",
            "Running tasks that are flagged as overdue.");
        meter.CreateObservableGauge(
            "amsaa.commands.unclaimed",
            () => Live.Sum(counts => counts.Unclaimed),
            "{command}",
            "Commands that are flagged as not picked up.");
        meter.CreateObservableGauge(
            "amsaa.commands.unsent",
            () => dispatcher.HasBroker ? sweep.Counts.Sum(counts => counts.Unsent) : 0,
            "{command}",
            "Commands and notices that the broker has not confirmed.");
        meter.CreateObservableGauge(
            "amsaa.decision.wait",
            () => sweep.LongestWait.TotalSeconds,
            "s",
            "How long the longest-due decision has waited.");
        metrics.StartAtZero();
    }

    private static IEnumerable<Measurement<int>> ByStatus<T>(Func<T, int> count)
        where T : struct, Enum =>
        from status in Enum.GetValues<T>()
        select new Measurement<int>(count(status), DaemonMetrics.Label("status", status));

    private IEnumerable<Measurement<int>> PortfoliosByStatus() =>
        ByStatus<PortfolioStatus>(status => sweep.Counts.Count(counts => counts.Status == status));

    private IEnumerable<Measurement<int>> ProjectsByStatus() =>
        ByStatus<ProjectStatus>(status => NotArchived.Sum(counts => counts.Projects[(int)status]));

    private IEnumerable<Measurement<int>> LabsByStatus() =>
    [
        new(Live.Sum(counts => counts.BusyLabs), DaemonMetrics.Label("status", "busy")),
        new(Live.Sum(counts => counts.FreeLabs), DaemonMetrics.Label("status", "free")),
        new(Live.Sum(counts => counts.DownLabs), DaemonMetrics.Label("status", "down")),
    ];
}
