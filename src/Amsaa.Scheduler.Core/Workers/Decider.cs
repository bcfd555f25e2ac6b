using System.Collections.Concurrent;
using System.Diagnostics;
using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Flags late work and decides for a portfolio whenever its state calls for it, and stores the decision unless news has overtaken it.</summary>
/// <param name="queue">Null when there is no broker, and each replica plans for the news that it takes.</param>
public sealed class Decider(
    Journal journal, IPlannerPool planners, Dispatcher dispatcher, IAlarms alarms, DeciderSettings daemon, DaemonMetrics metrics, ILogger<Decider> logger, IPlanRequests? queue = null)
    : PortfolioWorker(logger)
{
    private static readonly TimeSpan ShortestSearch = TimeSpan.FromMilliseconds(10);

    private readonly ConcurrentDictionary<string, bool> _taken = new();

    // By portfolio: the decision after which the next was handed over, so that a burst of reports sends one message.
    private readonly ConcurrentDictionary<string, long> _handedOver = new();

    /// <summary>Wakes the portfolio, and makes any decision that is due here, without handing it over.</summary>
    public Task TakeAsync(string portfolio)
    {
        _taken[portfolio] = true;
        return WakeAsync(portfolio);
    }

    protected override async Task WorkAsync(string portfolio, CancellationToken stopping)
    {
        TimeSpan deadline = daemon.Deadline;
        bool isOurs = _taken.TryRemove(portfolio, out _);
        while (await journal.ReadAsync(portfolio, stopping) is { State: { } state } head)
        {
            // Flags come first, so that one decision answers all that fell due while the daemon was away.
            DateTimeOffset present = journal.NowFor(state);
            DateTimeOffset? due = DecisionRules.DueAt(state), flagAt = Flags.Coming(state).Min(flag => (DateTimeOffset?)flag.At);
            if (flagAt <= present)
            {
                await RaiseFlagsAsync(portfolio, stopping);
                continue;
            }

            if (!(due <= present))
            {
                await (new[] { due, flagAt }.Min() is { } next ? alarms.WakeAtAsync(portfolio, next, stopping) : Task.CompletedTask);
                return;
            }

            if (!isOurs && await TryHandOverAsync(portfolio, state, stopping))
            {
                return;
            }

            using Activity? span = Traces.Start("decide", portfolio, DecisionRules.HasNews(state) ? state.NewsTrace : null);
            (FoldedLog after, IReadOnlyList<PortfolioEvent> appended) = deadline > TimeSpan.Zero
                ? await SearchAsync(portfolio, head, state, deadline, stopping)
                : await journal.AppendAsync(portfolio, Actors.Daemon, (latest, now) => DecideAtOnce(latest, now, stopping), stopping);
            if (appended is [DecisionMade decision])
            {
                dispatcher.Wake(portfolio);
                metrics.Decided(decision);
                logger.Decided(new(portfolio), after.Chain.Version, decision.Start.Count, decision.ElapsedMs, decision.Fallback ?? "none");
                (deadline, isOurs) = (daemon.Deadline, false);
            }
            else
            {
                // Otherwise steady reports could put off the decision for ever.
                metrics.StalePlans.Add(1);
                (deadline, isOurs) = (deadline / 2 >= ShortestSearch ? deadline / 2 : TimeSpan.Zero, true);
            }
        }
    }

    /// <summary>A portfolio whose last plan was quicker than a trip to the broker is planned here.</summary>
    private async Task<bool> TryHandOverAsync(string portfolio, PortfolioState state, CancellationToken stopping)
    {
        if (queue is null || state.LastDecision?.ElapsedMs < ShortestSearch.TotalMilliseconds)
        {
            return false;
        }

        if (_handedOver.GetValueOrDefault(portfolio, -1) != state.LastDecisionVersion && !await queue.TryHandOverAsync(portfolio, stopping))
        {
            return false;
        }

        _handedOver[portfolio] = state.LastDecisionVersion;
        return true;
    }

    private async Task RaiseFlagsAsync(string portfolio, CancellationToken stopping)
    {
        (_, IReadOnlyList<PortfolioEvent> raised) = await journal.AppendAsync(
            portfolio,
            Actors.Daemon,
            (latest, now) => latest.State is { } state ? [.. Flags.Coming(state).Where(flag => flag.At <= now).OrderBy(flag => flag.At).Select(flag => flag.Flag)] : [],
            stopping);
        foreach (TaskEvent flag in raised.Cast<TaskEvent>())
        {
            string kind = EventJson.NameOf(flag);
            metrics.Flagged(kind);
            logger.Flagged(new(portfolio), kind, new(flag.Task.Value), new(flag.Project.Value), new(flag.Lab.Value));
        }
    }

    private async Task<(FoldedLog, IReadOnlyList<PortfolioEvent>)> SearchAsync(
        string portfolio, FoldedLog head, PortfolioState state, TimeSpan deadline, CancellationToken stopping)
    {
        logger.Planning(new(portfolio), state.Version);
        DecisionMade decision = await planners.RunAsync(
            SettingsFor(head, deadline), settings => Decide(state, journal.NowFor(state), settings, stopping), stopping);

        // If the clock has been set back meanwhile, the plan may start work before its release, or in a lab that is still down.
        return await journal.AppendAsync(
            portfolio, Actors.Daemon, (latest, now) => latest.State is { } current && !DecisionRules.IsStale(state, current) && now >= decision.PlannedFor ? [decision] : [], stopping);
    }

    /// <summary>Runs while reports wait their turn, so they cannot make it stale.</summary>
    private IReadOnlyList<PortfolioEvent> DecideAtOnce(FoldedLog latest, DateTimeOffset now, CancellationToken stopping) =>
        latest.State is { } state && DecisionRules.DueAt(state) <= now
            ? [Decide(state, now, SettingsFor(latest, TimeSpan.Zero) with { Threads = 1 }, stopping)]
            : [];

    private DecisionMade Decide(PortfolioState state, DateTimeOffset now, PlanSettings settings, CancellationToken stopping)
    {
        return DecisionRecorder.Of(state, now, settings, Plan, CommandId.New);

        Decision Plan(Situation situation)
        {
            Decision decision = planners.Decide(situation, settings, stopping);
            if (decision.Error is { } error)
            {
                logger.PlannerFailed(settings.Planner, error);
            }

            return decision;
        }
    }

    private PlanSettings SettingsFor(FoldedLog head, TimeSpan deadline) => new()
    {
        Planner = daemon.Planner,
        Deadline = deadline,
        NeverStall = true,
        Seed = head.Seed,
    };
}
