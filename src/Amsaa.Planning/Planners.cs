using System.Diagnostics;
using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Plus;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Rivals;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning;

/// <summary>The planners by name, and what holds for all of them: an answer always, and on time.</summary>
public static class Planners
{
    public const string Default = PlanSettings.DefaultPlanner;

    // A version goes up whenever the same situation, settings and work could give another decision.
    private static readonly ImmutableArray<Planner> All =
    [
        new(Default, 1, AmsaaPlusPlanner.Decide),
        new("amsaa", 2, PriorityPlanner.WithFallback(AmsaaPlanner.Search)),
        new("one-step", 1, PriorityPlanner.WithFallback(OneStepPlanner.Search)),
        new("b-rtdp", 1, PriorityPlanner.WithFallback(BoundedRtdp.Search)),
        new("hc-dp", 1, PriorityPlanner.WithFallback(ConfinedDp.Search)),
        new("priority", 1, PriorityPlanner.Decide),
    ];

    public static ImmutableArray<string> Names { get; } = [.. All.Select(planner => planner.Name)];

    public static int VersionOf(string name) => Named(name).Version;

    /// <summary>Has the planner's code compiled, so that the first real deadline does not pay for it.</summary>
    public static void WarmUp(string name) => JitWarmUp.Run(name);

    /// <summary>Blocks until the decision is made. It throws only when cancelled or misused.</summary>
    public static Decision Decide(Situation situation, PlanSettings settings, CancellationToken cancellation)
    {
        long began = Stopwatch.GetTimestamp();
        Planner planner = Named(settings.Planner);
        if (settings is { Deadline: null, Scenarios: null, Repeat: null })
        {
            throw new ArgumentException(
                "A decision needs a deadline, a sample size or work to repeat.", nameof(settings));
        }

        TimeSpan? time = settings.Repeat is null ? settings.Deadline - TimeToFinish(settings.Deadline) : null;
        var budget = Budget.For(time, cancellation);
        PriorityPolicy? priority = settings.RepeatFallback == FallbackCause.Size ? null : TryRead(situation, budget);

        // A planner cannot break off a pass over the problem, so leave it as much spare time as the reading took.
        Decision decision = priority is null
            ? DecideByNextTask(planner, situation, settings, budget)
            : Plan(planner, priority, settings, budget.Less(Stopwatch.GetElapsedTime(began)));
        cancellation.ThrowIfCancellationRequested();
        return decision with { Elapsed = Stopwatch.GetElapsedTime(began) };
    }

    /// <summary>Plays a planner through one future, which depends on the seed and the run only.</summary>
    public static SimulatedRun Simulate(
        Portfolio portfolio, PlanSettings settings, int run, CancellationToken cancellation) =>
        Simulator.Run(portfolio, settings, run, (situation, seeded) => Decide(situation, seeded, cancellation));

    private static PriorityPolicy? TryRead(Situation situation, Budget budget)
    {
        try
        {
            var timer = new ModelBuildTimer(budget.Part(0.8));
            return new PriorityPolicy(new Problem(situation, timer), timer);
        }
        catch (TimeoutException)
        {
            return null;
        }
    }

    private static Decision DecideByNextTask(Planner planner, Situation situation, PlanSettings settings, Budget budget)
    {
        ImmutableArray<TaskStart> starts = DecisionWriter.AssignLabs(situation, NextTaskRule.Choose(situation));
        bool stalls = starts.IsEmpty && situation.Projects.All(progress => progress.Stage != ProjectStage.Running);

        // Missing the deadline is better than leaving every lab idle for good on so rough a guess.
        return settings.NeverStall && stalls
            ? Plan(planner, new PriorityPolicy(new Problem(situation)), settings, budget)
            : new Decision { Starts = starts, Fallback = FallbackCause.Size };
    }

    private static Decision Plan(Planner planner, PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        PlannerAnswer FallBack(FallbackCause cause) => PriorityPlanner.FallBack(priority, settings, budget, cause);
        PlannerAnswer answer;
        Exception? error = null;
        try
        {
            answer = settings.RepeatFallback is { } cause
                ? FallBack(cause)
                : planner.Decide(priority, settings, budget);
        }
        catch (Exception thrown) when (thrown is not OperationCanceledException)
        {
            answer = FallBack(thrown is OutOfMemoryException ? FallbackCause.Memory : FallbackCause.Error);
            error = thrown;
        }

        if (settings.NeverStall && Stalls(priority, answer))
        {
            answer = FallBack(FallbackCause.Stall);
        }

        return DecisionWriter.Write(priority.Problem, answer) with { Error = error };
    }

    /// <summary>Kept back from the deadline, for stopping the search and writing the decision.</summary>
    private static TimeSpan? TimeToFinish(TimeSpan? deadline) => TimeSpan.FromMilliseconds(0.3) + (deadline * 0.01);

    /// <summary>The answer starts nothing and no news can come, yet the priority rule would start a task.</summary>
    private static bool Stalls(PriorityPolicy priority, PlannerAnswer answer) =>
        answer is { Starts.IsEmpty: true, Proven: false }
        && priority.Problem.Chains.All(chain => chain is { IsRunning: false, Release: 0 })
        && !new Rollout(priority).FirstChoice().IsEmpty;

    private static Planner Named(string name) =>
        All.FirstOrDefault(planner => planner.Name == name)
        ?? throw new ArgumentException(
            $"There is no planner called '{name}'. Choose from {string.Join(", ", Names)}.", nameof(name));

    private sealed record Planner(
        string Name, int Version, Func<PriorityPolicy, PlanSettings, Budget, PlannerAnswer> Decide);
}
