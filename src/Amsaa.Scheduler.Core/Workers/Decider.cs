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

/// <summary>Flags late work, and makes each decision that is due. A plan that news has overtaken is dropped.</summary>
/// <param name="queue">Null when there is no broker, and each replica plans for the news that it takes.</param>
public sealed class Decider(
    Journal journal,
    IPlannerPool planners,
    Dispatcher dispatcher,
    IAlarms alarms,
    DeciderSettings daemon,
    DaemonMetrics metrics,
    ILogger<Decider> logger,
    IPlanRequests? queue = null) : PortfolioWorker(logger)
{
    private static readonly TimeSpan ShortestSearch = TimeSpan.FromMilliseconds(10);

    // The portfolios whose next decision is to be made here.
    private readonly ConcurrentDictionary<string, bool> _taken = new();

    // By portfolio: the last decision's version at the last hand-over, so that a burst of reports sends one message.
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
        while (await journal.ReadAsync(portfolio, stopping) is { State: { } state } log)
        {
            DateTimeOffset now = journal.NowFor(state);
            DateTimeOffset? decisionAt = DecisionRules.DueAt(state);
            DateTimeOffset? flagAt = Flags.Upcoming(state).Min(flag => (DateTimeOffset?)flag.At);

            // Flags come first, so that one decision answers all that fell due while the daemon was away.
            if (flagAt <= now)
            {
                await RaiseFlagsAsync(portfolio, stopping);
                continue;
            }

            if (decisionAt is null || decisionAt > now)
            {
                if (new[] { decisionAt, flagAt }.Min() is { } next)
                {
                    await alarms.WakeAtAsync(portfolio, next, stopping);
                }

                return;
            }

            if (!isOurs && await TryHandOverAsync(portfolio, state, stopping))
            {
                return;
            }

            string? newsTrace = DecisionRules.HasNews(state) ? state.NewsTrace : null;
            using Activity? span = Traces.Start("decide", portfolio, newsTrace);
            (FoldedLog after, IReadOnlyList<PortfolioEvent> appended) = deadline > TimeSpan.Zero
                ? await SearchAsync(portfolio, log, state, deadline, stopping)
                : await DecideAtOnceAsync(portfolio, stopping);
            if (appended is [DecisionMade decision])
            {
                Announce(portfolio, after.Chain.Version, decision);
                deadline = daemon.Deadline;
                isOurs = false;
            }
            else
            {
                // The next search is shorter, or a steady flow of reports could put off the decision for ever.
                metrics.StalePlans.Add(1);
                deadline = deadline / 2 >= ShortestSearch ? deadline / 2 : TimeSpan.Zero;
                isOurs = true;
            }
        }
    }

    private static IReadOnlyList<PortfolioEvent> FlagsDue(FoldedLog latest, DateTimeOffset now)
    {
        IEnumerable<(DateTimeOffset At, TaskEvent Flag)> upcoming =
            latest.State is null ? [] : Flags.Upcoming(latest.State);
        return [.. upcoming.Where(flag => flag.At <= now).OrderBy(flag => flag.At).Select(flag => flag.Flag)];
    }

    private void Announce(string portfolio, long version, DecisionMade decision)
    {
        dispatcher.Wake(portfolio);
        metrics.Decided(decision);
        logger.Decided(new(portfolio), version, decision.Start.Count, decision.ElapsedMs, decision.Fallback ?? "none");
    }

    /// <summary>A portfolio whose last plan was quicker than a trip to the broker is planned here.</summary>
    private async Task<bool> TryHandOverAsync(string portfolio, PortfolioState state, CancellationToken stopping)
    {
        if (queue is null || state.LastDecision?.ElapsedMs < ShortestSearch.TotalMilliseconds)
        {
            return false;
        }

        bool wasHandedOver = _handedOver.GetValueOrDefault(portfolio, -1) == state.LastDecisionVersion;
        if (!wasHandedOver && !await queue.TryHandOverAsync(portfolio, stopping))
        {
            return false;
        }

        _handedOver[portfolio] = state.LastDecisionVersion;
        return true;
    }

    private async Task RaiseFlagsAsync(string portfolio, CancellationToken stopping)
    {
        (_, IReadOnlyList<PortfolioEvent> raised) =
            await journal.AppendAsync(portfolio, Actors.Daemon, FlagsDue, stopping);
        foreach (TaskEvent flag in raised.Cast<TaskEvent>())
        {
            string kind = EventJson.NameOf(flag);
            metrics.Flagged(kind);
            logger.Flagged(new(portfolio), kind, new(flag.Task.Value), new(flag.Project.Value), new(flag.Lab.Value));
        }
    }

    private async Task<(FoldedLog, IReadOnlyList<PortfolioEvent>)> SearchAsync(
        string portfolio, FoldedLog log, PortfolioState state, TimeSpan deadline, CancellationToken stopping)
    {
        logger.Planning(new(portfolio), state.Version);
        DecisionMade decision = await planners.RunAsync(
            SettingsFor(log, deadline), settings => Decide(state, journal.NowFor(state), settings, stopping), stopping);
        return await journal.AppendAsync(portfolio, Actors.Daemon, UnlessStale, stopping);

        IReadOnlyList<PortfolioEvent> UnlessStale(FoldedLog latest, DateTimeOffset now)
        {
            bool isStale = latest.State is not { } current || DecisionRules.IsStale(state, current);

            // A plan for a later time could start work before its release, or in a lab that is still down.
            bool clockWasSetBack = now < decision.PlannedFor;
            return isStale || clockWasSetBack ? [] : [decision];
        }
    }

    /// <summary>Decides during its turn at the journal, so no report can come first and make the plan stale.</summary>
    private Task<(FoldedLog, IReadOnlyList<PortfolioEvent>)> DecideAtOnceAsync(
        string portfolio, CancellationToken stopping)
    {
        return journal.AppendAsync(portfolio, Actors.Daemon, DecideIfDue, stopping);

        IReadOnlyList<PortfolioEvent> DecideIfDue(FoldedLog latest, DateTimeOffset now) =>
            latest.State is { } state && DecisionRules.DueAt(state) <= now
                ? [Decide(state, now, SettingsFor(latest, TimeSpan.Zero) with { Threads = 1 }, stopping)]
                : [];
    }

    private DecisionMade Decide(
        PortfolioState state, DateTimeOffset now, PlanSettings settings, CancellationToken stopping)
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

    private PlanSettings SettingsFor(FoldedLog log, TimeSpan deadline) => new()
    {
        Planner = daemon.Planner,
        Deadline = deadline,
        NeverStall = true,
        Seed = log.Seed,
    };
}
