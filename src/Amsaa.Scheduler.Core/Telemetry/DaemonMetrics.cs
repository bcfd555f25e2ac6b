using System.Diagnostics.Metrics;
using System.Text.Json;
using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Core.Telemetry;

/// <summary>Our counters and histograms. No label holds a user's text, so the number of series is bounded.</summary>
public sealed class DaemonMetrics
{
    public const string MeterName = "Amsaa.Scheduler";

    private static readonly string[] Results = ["accepted", "repeated", "rejected", "invalid", "parked"];
    private static readonly string[] FlagNames = ["command-unclaimed", "task-overdue"];

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 60],
    };

    private static readonly InstrumentAdvice<double> Shares = new()
    {
        HistogramBucketBoundaries = [0, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1],
    };

    private readonly Counter<long> _reports;
    private readonly Counter<long> _flags;
    private readonly Counter<long> _rejections;
    private readonly Counter<long> _misses;
    private readonly Counter<long> _fallbacks;
    private readonly Histogram<double> _gaps;
    private readonly Histogram<double> _decisions;
    private readonly Histogram<double> _appends;

    public DaemonMetrics(IMeterFactory meters)
    {
        Meter meter = meters.Create(MeterName);
        _reports = Counter("amsaa.reports", "{report}", "Reports, by what became of them.");
        _flags = Counter("amsaa.flags", "{flag}", "Commands flagged as unclaimed, and tasks as overdue.");
        _rejections = Counter("amsaa.reports.rejected", "{report}", "Reports that did not fit the state, by code.");
        _misses = Counter("amsaa.deadline.misses", "{decision}", "Stored decisions that overran their deadline.");
        _fallbacks = Counter(
            "amsaa.fallbacks", "{decision}", "Stored decisions that the priority rule made in the planner's place.");
        _gaps = meter.CreateHistogram(
            "amsaa.decision.gap",
            "{share}",
            "How far each expected profit is below its proven bound, as a share of it.",
            advice: Shares);
        _decisions = Duration("amsaa.decision.duration", "Time spent planning each stored decision.");
        _appends = Duration("amsaa.store.append.duration", "Time taken to store events durably.");
        StoreFailures = Counter("amsaa.store.failures", "{failure}", "Reads and appends that found the store away.");
        StalePlans = Counter("amsaa.plans.stale", "{plan}", "Plans thrown away because news came first.");
        CommandsSent = Counter("amsaa.commands.sent", "{command}", "Commands that the broker confirmed.");
        DamagedLogs = meter.CreateUpDownCounter<long>(
            "amsaa.logs.damaged", "{portfolio}", "Portfolios stopped by a damaged log.");

        Counter<long> Counter(string name, string unit, string help) => meter.CreateCounter<long>(name, unit, help);

        Histogram<double> Duration(string name, string help) => meter.CreateHistogram(name, "s", help, advice: Seconds);
    }

    public Counter<long> StoreFailures { get; }

    public Counter<long> StalePlans { get; }

    public Counter<long> CommandsSent { get; }

    public UpDownCounter<long> DamagedLogs { get; }

    /// <param name="result">One of <see cref="Results"/>.</param>
    public void Reported(string result) => _reports.Add(1, Label("result", result));

    public void Flagged(string flag) => _flags.Add(1, Label("flag", flag));

    public void Rejected(RejectionCode code) => _rejections.Add(1, Label("code", code));

    public void Decided(DecisionMade decision)
    {
        _decisions.Record(
            decision.ElapsedMs / 1000,
            Label("planner", decision.Planner),
            Label("fallback", decision.Fallback ?? "none"));
        var asked = new PlanSettings { Deadline = TimeSpan.FromMilliseconds(decision.Settings.DeadlineMs ?? 0) };
        _misses.Add(asked.IsMissedBy(TimeSpan.FromMilliseconds(decision.ElapsedMs)) ? 1 : 0);
        if (decision.Fallback is { } cause)
        {
            _fallbacks.Add(1, Label("cause", cause));
        }

        if (decision is { UpperBound: { } bound, ExpectedProfit: { } expected })
        {
            _gaps.Record(expected >= bound ? 0 : Math.Min(1, (bound - expected) / Math.Abs(bound)));
        }
    }

    public void Appended(TimeSpan duration) => _appends.Record(duration.TotalSeconds);

    /// <summary>Prometheus sees no increase in a series that starts above zero, so an alert would miss it.</summary>
    public void StartAtZero()
    {
        Array.ForEach([_misses, StoreFailures, StalePlans, CommandsSent], counter => counter.Add(0));
        DamagedLogs.Add(0);
        Array.ForEach(Results, result => _reports.Add(0, Label("result", result)));
        Array.ForEach(FlagNames, flag => _flags.Add(0, Label("flag", flag)));
        Array.ForEach(Enum.GetValues<RejectionCode>(), code => _rejections.Add(0, Label("code", code)));
        Array.ForEach(Enum.GetValues<FallbackCause>(), cause => _fallbacks.Add(0, Label("cause", cause)));
    }

    internal static KeyValuePair<string, object?> Label(string name, string value) => new(name, value);

    internal static KeyValuePair<string, object?> Label(string name, Enum value) =>
        new(name, JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()));
}
