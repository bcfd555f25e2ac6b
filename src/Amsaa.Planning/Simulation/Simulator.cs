using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Simulation;

public static class Simulator
{
    /// <param name="judge">Measures the run's luck. It makes no decision.</param>
    public static SimulatedRun Run(
        FittedPolicy judge, PlanSettings settings, int run, Func<Situation, PlanSettings, Decision> decide) =>
        Run(judge.Policy, settings, run, decide);

    /// <summary>Plays a way of deciding through one future, which depends on the seed and the run only.</summary>
    public static SimulatedRun Run(Portfolio portfolio, PlanSettings settings, int run, Func<Situation, PlanSettings, Decision> decide) =>
        Run(new PriorityPolicy(new Problem(Situation.AtStart(portfolio))), settings, run, decide);

    /// <summary>The same on the judge's portfolio. A <see cref="FittedPolicy"/> as judge takes out far more of the noise.</summary>
    /// <param name="closeLabs">Once the planner has no answer of its own, nothing more starts.</param>
    internal static SimulatedRun Run(Policy judge, PlanSettings settings, int run, Func<Situation, PlanSettings, Decision> decide, bool closeLabs = false)
    {
        Portfolio portfolio = judge.Problem.Situation.Portfolio;
        var world = new SimulatedLabs(portfolio, Future.Draw(portfolio, settings.Seed, run));
        int decisions = 0, misses = 0, fallbacks = 0;
        do
        {
            if (!world.HasChoice || IsClosed())
            {
                continue;
            }

            ulong seed = SeededRandom.Mix(SeededRandom.Mix(settings.Seed, (ulong)run), (ulong)decisions++);
            Decision decision = decide(world.Situation, settings with { Seed = seed });
            misses += settings.IsMissedBy(decision.Elapsed) ? 1 : 0;
            fallbacks += decision.Fallback is null ? 0 : 1;
            foreach (TaskStart start in IsClosed() ? [] : decision.Starts)
            {
                world.Begin(start);
            }
        }
        while (world.TryAdvance());

        ImmutableArray<SimulatedTask> tasks = world.Tasks;
        return new SimulatedRun(run, world.Profit, Luck(judge, tasks), tasks, decisions, misses, fallbacks);

        bool IsClosed() => closeLabs && fallbacks > 0;
    }

    /// <param name="judge">A policy for the portfolio at its start, whose values weigh each outcome against its odds.</param>
    internal static double Luck(Policy judge, ImmutableArray<SimulatedTask> tasks)
    {
        Problem problem = judge.Problem;
        var stepOf = problem.Chains.ToDictionary(chain => chain.Index, chain => chain.FirstStep);
        double luck = 0;
        foreach (SimulatedTask task in tasks)
        {
            int step = stepOf[task.Project], ending = problem.Steps[step].FirstEnding + task.Outcome;
            luck += judge.Luck(step, ending, (int)Math.Max(0, task.Start));
            stepOf[task.Project] = problem.Endings[ending].Next;
        }

        return luck;
    }
}

/// <param name="Luck">How much better the outcomes were than their odds. Profit less luck has the same mean and less noise.</param>
/// <param name="Tasks">In the order in which they started.</param>
public sealed record SimulatedRun(int Run, double Profit, double Luck, ImmutableArray<SimulatedTask> Tasks, int Decisions, int DeadlineMisses, int Fallbacks);

/// <summary>Indexes into the portfolio, and the tick at which the task started.</summary>
public readonly record struct SimulatedTask(int Project, int Task, int Lab, long Start, int Outcome);
