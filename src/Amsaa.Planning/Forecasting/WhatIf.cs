using Amsaa.Planning.Decisions;
using Amsaa.Planning.Statistics;

namespace Amsaa.Planning.Forecasting;

/// <summary>
/// Values a situation with and without some changes: exactly if both sides can be proved, and otherwise by playing
/// both through the same futures.
/// </summary>
public static class WhatIf
{
    /// <summary>One future would give no interval.</summary>
    public const int FewestRuns = 2;

    public const int MostRuns = 100_000;

    public static readonly TimeSpan UsualDeadline = TimeSpan.FromSeconds(3);

    private const int MostProjectsToProve = 12;
    private const long UsualEffort = 120_000_000;

    /// <param name="settings">The seed, and what the search for a proof may use on each side.</param>
    /// <param name="runs">Futures to play on each side. Null suits the number to the portfolio's size.</param>
    public static WhatIfAnswer Answer(
        Situation situation, WhatIfChanges changes, PlanSettings settings, int? runs, CancellationToken cancellation)
    {
        Situation? changed = changes.IsEmpty ? null : changes.ApplyTo(situation);
        Decision? proofBefore = Prove(situation, settings, cancellation);
        Decision? proofAfter = changed is null || proofBefore is null ? null : Prove(changed, settings, cancellation);
        bool isExact = proofBefore is not null && (changed is null || proofAfter is not null);
        int count = runs ?? Math.Min(UsualRuns(situation), UsualRuns(changed ?? situation));

        (SimulatedFutures Futures, Forecast Forecast) Play(Situation side, WhatIfChanges made, Decision? proof)
        {
            // Using a proof on one side alone would count the policy's shortfall as part of the change.
            Decision? optimal = isExact ? proof : null;
            var futures = new SimulatedFutures(side, optimal?.Starts, count, settings.Seed, cancellation);
            return (futures, ForecastOf(situation, made, futures, optimal));
        }

        (SimulatedFutures futuresBefore, Forecast before) = Play(situation, new WhatIfChanges(), proofBefore);
        if (changed is null)
        {
            return new WhatIfAnswer(isExact, null, null, before, null);
        }

        (SimulatedFutures futuresAfter, Forecast after) = Play(changed, changes, proofAfter);
        if (isExact)
        {
            var exactChange = Interval.Exactly(after.ExpectedProfit.Mean - before.ExpectedProfit.Mean);
            return new WhatIfAnswer(true, exactChange, null, before, after);
        }

        Interval policyChange = Lead(futuresAfter, futuresBefore);
        Interval change = ChangeInOptimum(
            policyChange.Mean,
            RangeOfOptimum(proofBefore, futuresBefore, before),
            RangeOfOptimum(proofAfter, futuresAfter, after),
            changes);
        return new WhatIfAnswer(false, change, policyChange, before, after);
    }

    /// <summary>What is lost by starting a task at its first chance, whatever it is worth.</summary>
    /// <param name="started">The situation with the task running, if it can start now. An exact cost needs it.</param>
    public static Interval CostOfPin(
        Situation situation,
        int project,
        int task,
        Situation? started,
        PlanSettings settings,
        CancellationToken cancellation)
    {
        static double NotNegative(double? amount) => Math.Max(0, amount.GetValueOrDefault());

        if (started is not null
            && Prove(situation, settings, cancellation) is { } free
            && Prove(started, settings, cancellation) is { } forced)
        {
            return Interval.Exactly(NotNegative(OptimumOf(free) - OptimumOf(forced)));
        }

        int runs = UsualRuns(situation);
        var unpinned = new SimulatedFutures(situation, null, runs, settings.Seed, cancellation);
        var pinned = new SimulatedFutures(situation, null, runs, settings.Seed, cancellation, (project, task));
        Interval cost = Lead(unpinned, pinned);

        // A pin can improve on the policy, but not on the best that a planner could do.
        return new Interval(NotNegative(cost.Mean), NotNegative(cost.Low), NotNegative(cost.High));
    }

    /// <summary>The real projects that have not ended, and then those that the changes add.</summary>
    internal static IEnumerable<int> OpenProjects(Situation situation, WhatIfChanges changes) =>
        Enumerable.Range(0, situation.Projects.Length)
            .Where(project => situation.Projects[project] is { Stage: not ProjectStage.Ended, IsStandIn: false })
            .Concat(Enumerable.Range(situation.Projects.Length, changes.AddedProjects.Length));

    internal static int UsualRuns(Situation situation)
    {
        // Playing a future looks at every project about once for each task.
        long tasks = situation.Portfolio.Projects.Sum(project => (long)project.Tasks.Length);
        long effortPerFuture = tasks * (situation.Projects.Length + 16);
        return (int)Math.Clamp(UsualEffort / effortPerFuture, 100, 10_000);
    }

    private static Decision? Prove(Situation situation, PlanSettings settings, CancellationToken cancellation)
    {
        if (situation.Projects.Count(project => project.Stage != ProjectStage.Ended) > MostProjectsToProve)
        {
            return null;
        }

        PlanSettings proving = settings with { Planner = Planners.Default, Scenarios = 1 };
        Decision decision = Planners.Decide(situation, proving, cancellation);
        return decision.ProvenOptimal ? decision : null;
    }

    private static double OptimumOf(Decision proof) => proof.ExpectedProfit.GetValueOrDefault();

    /// <param name="situation">As it was before the changes.</param>
    private static Forecast ForecastOf(
        Situation situation, WhatIfChanges changes, SimulatedFutures futures, Decision? proof)
    {
        ProjectForecast OfProject(int project) => changes.DroppedProjects.Contains(project)
            ? new ProjectForecast(situation.Portfolio.Projects[project].Id.Value, 0, 0, ChanceOfDrop: 1, null, null)
            : futures.ForecastOf(project);

        Interval expected = proof is null ? Interval.Of(futures.ProfitsLessLuck)! : Interval.Exactly(OptimumOf(proof));
        ImmutableArray<ProjectForecast> projects = [.. OpenProjects(situation, changes).Select(OfProject)];
        return new Forecast(expected, futures.Policy, futures.Profits.Count, futures.Profit, projects);
    }

    /// <summary>How much more one side earns than the other, future by future.</summary>
    private static Interval Lead(SimulatedFutures side, SimulatedFutures other) =>
        Interval.Of(side.ProfitsLessLuck.Zip(other.ProfitsLessLuck, (ours, theirs) => ours - theirs))!;

    /// <summary>The best possible is at least what the policy earns, and at most the upper bound.</summary>
    private static (double Low, double High)? RangeOfOptimum(
        Decision? proof, SimulatedFutures futures, Forecast forecast)
    {
        if (proof?.ExpectedProfit is { } optimum)
        {
            return (optimum, optimum);
        }

        double earned = forecast.ExpectedProfit.Low.GetValueOrDefault();
        return futures.UpperBound is { } bound ? (Math.Min(bound, earned), bound) : null;
    }

    /// <summary>The range of the change in the best possible, with the estimate moved inside it.</summary>
    private static Interval ChangeInOptimum(
        double estimate, (double Low, double High)? before, (double Low, double High)? after, WhatIfChanges changes)
    {
        double Possible(double change) => changes switch
        {
            { OnlyAdds: true } => Math.Max(0, change),
            { OnlyDrops: true } => Math.Min(0, change),
            _ => change,
        };

        if (before is not { } from || after is not { } to)
        {
            return new Interval(Possible(estimate), null, null);
        }

        double low = Possible(to.Low - from.High);
        double high = Possible(to.High - from.Low);
        return new Interval(Math.Clamp(estimate, low, high), low, high);
    }
}
