using Amsaa.Planning.Decisions;
using Amsaa.Planning.Statistics;

namespace Amsaa.Planning.Forecasting;

/// <summary>Values a situation with and without some changes: exactly where both can be proved, and otherwise on the same futures.</summary>
public static class WhatIf
{
    /// <summary>One future would give no interval.</summary>
    public const int FewestRuns = 2, MostRuns = 100_000;

    public static readonly TimeSpan UsualDeadline = TimeSpan.FromSeconds(3);

    private const int MostProjectsToProve = 12;
    private const long UsualEffort = 120_000_000;

    /// <param name="settings">The seed, and what the search for a proof may use on each side.</param>
    /// <param name="runs">Futures to play on each side. Null suits the number to the portfolio's size.</param>
    public static WhatIfAnswer Answer(Situation situation, WhatIfChanges changes, PlanSettings settings, int? runs, CancellationToken cancellation)
    {
        Situation[] sides = changes.IsEmpty ? [situation] : [situation, changes.ApplyTo(situation)];
        Decision[] proofs = [.. sides.Select(side => Prove(side, settings, cancellation)).TakeWhile(proof => proof is not null).OfType<Decision>()];
        bool isExact = proofs.Length == sides.Length;

        // A proof on one side alone would count the policy's shortfall as part of the change.
        int count = runs ?? sides.Min(UsualRuns);
        SimulatedFutures[] played = [.. sides.Select((side, i) => new SimulatedFutures(side, isExact ? proofs[i].Starts : null, count, settings.Seed, cancellation))];
        Forecast before = ForecastOf(0, new WhatIfChanges());
        if (changes.IsEmpty)
        {
            return new WhatIfAnswer(isExact, null, null, before, null);
        }

        Forecast after = ForecastOf(1, changes);
        if (isExact)
        {
            return new WhatIfAnswer(true, Interval.Exactly(after.ExpectedProfit.Mean - before.ExpectedProfit.Mean), null, before, after);
        }

        Interval policyChange = Interval.Of(played[1].ProfitsLessLuck.Zip(played[0].ProfitsLessLuck, (with, without) => with - without))!;
        return new WhatIfAnswer(false, Bracket(policyChange.Mean, OptimumOf(0, before), OptimumOf(1, after), changes), policyChange, before, after);

        // The best possible is at least what the policy earns, and at most the priced bound.
        (double Low, double High)? OptimumOf(int side, Forecast forecast) =>
            proofs.ElementAtOrDefault(side)?.ExpectedProfit is { } optimum ? (optimum, optimum)
            : played[side].UpperBound is { } bound ? (Math.Min(bound, forecast.ExpectedProfit.Low.GetValueOrDefault()), bound)
            : null;

        Forecast ForecastOf(int side, WhatIfChanges made) => new(
            isExact ? Interval.Exactly(proofs[side].ExpectedProfit.GetValueOrDefault()) : Interval.Of(played[side].ProfitsLessLuck)!,
            played[side].Policy,
            count,
            played[side].Profit,
            [.. OpenProjects(situation, made).Select(project => made.DroppedProjects.Contains(project)
                ? new ProjectForecast(situation.Portfolio.Projects[project].Id.Value, 0, 0, 1, null, null)
                : played[side].ForecastOf(project))]);
    }

    /// <summary>What is lost by starting a task at its first chance, whatever it is worth.</summary>
    /// <param name="started">The situation with the task running, if its chance is now. Only then can the answer be exact.</param>
    public static Interval CostOfPin(Situation situation, int project, int task, Situation? started, PlanSettings settings, CancellationToken cancellation)
    {
        if (started is not null && Prove(situation, settings, cancellation) is { } free && Prove(started, settings, cancellation) is { } forced)
        {
            return Interval.Exactly(Math.Max(0, free.ExpectedProfit.GetValueOrDefault() - forced.ExpectedProfit.GetValueOrDefault()));
        }

        double[] Play((int, int)? pin) => new SimulatedFutures(situation, null, UsualRuns(situation), settings.Seed, cancellation, pin).ProfitsLessLuck;
        Interval cost = Interval.Of(Play(null).Zip(Play((project, task)), (without, with) => without - with))!;

        // A pin can improve on the policy, but not on the best that a planner could do.
        return new Interval(Math.Max(0, cost.Mean), Math.Max(0, cost.Low.GetValueOrDefault()), Math.Max(0, cost.High.GetValueOrDefault()));
    }

    public static IEnumerable<int> OpenProjects(Situation situation, WhatIfChanges changes) =>
        Enumerable.Range(0, situation.Projects.Length)
            .Where(project => situation.Projects[project] is { Stage: not ProjectStage.Ended, IsStandIn: false })
            .Concat(Enumerable.Range(situation.Projects.Length, changes.AddedProjects.Length));

    private static Decision? Prove(Situation situation, PlanSettings settings, CancellationToken cancellation) =>
        situation.Projects.Count(project => project.Stage != ProjectStage.Ended) <= MostProjectsToProve
        && Planners.Decide(situation, settings with { Planner = Planners.Default, Scenarios = 1 }, cancellation) is { ProvenOptimal: true } proof
            ? proof
            : null;

    /// <summary>The range of the change in the best possible, with the estimate moved inside it.</summary>
    private static Interval Bracket(double estimate, (double Low, double High)? before, (double Low, double High)? after, WhatIfChanges changes)
    {
        double Possible(double change) => changes.OnlyAdds ? Math.Max(0, change) : changes.OnlyDrops ? Math.Min(0, change) : change;
        if (before is not { } from || after is not { } to)
        {
            return new Interval(Possible(estimate), null, null);
        }

        (double low, double high) = (Possible(to.Low - from.High), Possible(to.High - from.Low));
        return new Interval(Math.Clamp(estimate, low, high), low, high);
    }

    /// <summary>A future costs about a look at every project for each task.</summary>
    public static int UsualRuns(Situation situation) => (int)Math.Clamp(
        UsualEffort / (situation.Portfolio.Projects.Sum(project => (long)project.Tasks.Length) * (situation.Projects.Length + 16)), 100, 10_000);
}
