using System.Diagnostics.Metrics;
using System.Text.Json;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Domain.Rules;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Totals over all portfolios, as of the last sweep. Every replica gives the same, so take their maximum and not their sum.</summary>
public sealed class StateGauges(IMeterFactory meters, Sweep sweep, Dispatcher dispatcher, DaemonMetrics metrics)
{
    // Work that has stopped would hide how busy the labs are.
    private IEnumerable<PortfolioCounts> Live => sweep.Digests.Where(digest => digest.Status is not (PortfolioStatus.Archived or PortfolioStatus.Finished));

    /// <summary>Once the exporters are listening.</summary>
    public void Publish()
    {
        Meter meter = meters.Create(DaemonMetrics.MeterName);
        meter.CreateObservableGauge("amsaa.portfolios", () => ByStatus<PortfolioStatus>(status => sweep.Digests.Count(digest => digest.Status == status)), "{portfolio}", "Portfolios, by status.");
        meter.CreateObservableGauge(
            "amsaa.projects",
            () => ByStatus<ProjectStatus>(status => sweep.Digests.Where(digest => digest.Status != PortfolioStatus.Archived).Sum(digest => digest.Projects[(int)status])),
            "{project}",
            "Projects of the portfolios that are not archived, by status.");
        meter.CreateObservableGauge(
            "amsaa.labs",
            () => (Measurement<int>[])[Of("busy", Live.Sum(digest => digest.BusyLabs)), Of("free", Live.Sum(digest => digest.FreeLabs)), Of("down", Live.Sum(digest => digest.DownLabs))],
            "{lab}",
            "Labs of the portfolios that are not finished or archived, by status.");
        meter.CreateObservableGauge("amsaa.tasks.overdue", () => Live.Sum(digest => digest.Overdue), "{task}", "Running tasks that are flagged as overdue.");
        meter.CreateObservableGauge("amsaa.commands.unclaimed", () => Live.Sum(digest => digest.Unclaimed), "{command}", "Commands that are flagged as not picked up.");
        meter.CreateObservableGauge(
            "amsaa.commands.unsent", () => dispatcher.HasBroker ? sweep.Digests.Sum(digest => digest.Unsent) : 0, "{command}", "Commands and notices that the broker has not confirmed.");
        meter.CreateObservableGauge("amsaa.decision.wait", () => sweep.LongestWait.TotalSeconds, "s", "How long the longest-due decision has waited.");
        metrics.StartAtZero();
    }

    private static IEnumerable<Measurement<int>> ByStatus<T>(Func<T, int> count)
        where T : struct, Enum => Enum.GetValues<T>().Select(status => Of(JsonNamingPolicy.KebabCaseLower.ConvertName(status.ToString()), count(status)));

    private static Measurement<int> Of(string status, int value) => new(value, new KeyValuePair<string, object?>("status", status));
}
