using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Statistics;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Policies;

/// <summary>Decides by <see cref="PriorityPolicy"/>. It plays out futures only to say what profit to expect.</summary>
internal static class PriorityPlanner
{
    private const int DefaultScenarios = 100;
    private const int FallbackScenarios = 32;

    // The rule is chosen for its speed, so on a large portfolio its estimate gets fewer futures.
    private const int FewestScenarios = 4;
    private const int TasksPlayed = 2_000;

    public static PlannerAnswer Decide(PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        int usual = Math.Clamp(TasksPlayed / (1 + priority.Problem.TaskCount), FewestScenarios, DefaultScenarios);
        return Decide(priority, settings, budget, settings.Scenarios ?? usual);
    }

    /// <summary>The answer in place of another planner's.</summary>
    public static PlannerAnswer FallBack(
        PriorityPolicy priority, PlanSettings settings, Budget budget, FallbackCause cause) =>
        Decide(priority, settings, budget, FallbackScenarios) with { Fallback = cause };

    /// <summary>Makes a planner of a search, which gives null if time or memory runs out before any answer.</summary>
    public static Func<PriorityPolicy, PlanSettings, Budget, PlannerAnswer> WithFallback(
        Func<PriorityPolicy, PlanSettings, Budget, PlannerAnswer?> search) =>
        (priority, settings, budget) =>
        {
            // The search may use all the time and find nothing, so the rule gets its estimate first.
            PlannerAnswer? early = budget.HasDeadline
                ? Decide(priority, settings, budget.Part(0.1), FallbackScenarios)
                : null;
            if (!budget.IsSpent && search(priority, settings, budget) is { } found)
            {
                return found;
            }

            FallbackCause cause = budget.IsSpent ? FallbackCause.Deadline : FallbackCause.Memory;
            return early is null ? FallBack(priority, settings, budget, cause) : early with { Fallback = cause };
        };

    private static PlannerAnswer Decide(PriorityPolicy priority, PlanSettings settings, Budget budget, int scenarios)
    {
        var rollout = new Rollout(priority);
        ImmutableArray<int> starts = rollout.FirstChoice();
        var monitor = new BudgetMonitor(budget);
        var value = new Estimate();
        while (value.Count < (settings.Repeat?.Scenarios ?? scenarios) && monitor.Allows(priority.Problem.TaskCount))
        {
            rollout.Draw(settings.Seed, value.Count);
            double played = rollout.Play(starts, monitor);
            if (!monitor.Stopped)
            {
                value.Add(played);
            }
        }

        return new PlannerAnswer(starts)
        {
            Value = value.Count > 0 ? value.Mean : null,
            StandardError = value.Count > 1 ? value.StandardError : null,
            Work = new WorkDone(value.Count, 0, 0),
        };
    }
}
