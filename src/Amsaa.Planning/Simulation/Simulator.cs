using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Simulation;

/// <summary>Plays a way of deciding through one future, which depends on the seed and the run only.</summary>
public static class Simulator
{
    /// <param name="luckPolicy">Measures the run's luck on its portfolio. It makes no decision.</param>
    public static SimulatedRun Run(
        FittedPolicy luckPolicy, PlanSettings settings, int run, Func<Situation, PlanSettings, Decision> decide) =>
        Run(luckPolicy.Policy, settings, run, decide);

    /// <summary>Measures luck by the priority rule, which needs no fitting but takes out far less noise.</summary>
    internal static SimulatedRun Run(
        Portfolio portfolio, PlanSettings settings, int run, Func<Situation, PlanSettings, Decision> decide) =>
        Run(new PriorityPolicy(new Problem(Situation.AtStart(portfolio))), settings, run, decide);

    /// <param name="closeLabs">Once the planner has no answer of its own, nothing more starts.</param>
    internal static SimulatedRun Run(
        Policy luckPolicy,
        PlanSettings settings,
        int run,
        Func<Situation, PlanSettings, Decision> decide,
        bool closeLabs = false)
    {
        Portfolio portfolio = luckPolicy.Problem.Situation.Portfolio;
        var labs = new SimulatedLabs(portfolio, Future.Draw(portfolio, settings.Seed, run));
        int decisions = 0;
        int misses = 0;
        int fallbacks = 0;
        do
        {
            if (!labs.HasChoice || IsClosed())
            {
                continue;
            }

            ulong seed = SeededRandom.Mix(SeededRandom.Mix(settings.Seed, (ulong)run), (ulong)decisions++);
            Decision decision = decide(labs.Situation, settings with { Seed = seed });
            misses += settings.IsMissedBy(decision.Elapsed) ? 1 : 0;
            fallbacks += decision.Fallback is null ? 0 : 1;
            foreach (TaskStart start in IsClosed() ? [] : decision.Starts)
            {
                labs.Begin(start);
            }
        }
        while (labs.TryAdvance());

        ImmutableArray<SimulatedTask> tasks = labs.Tasks;
        return new SimulatedRun(run, labs.Profit, Luck(luckPolicy, tasks), tasks, decisions, misses, fallbacks);

        bool IsClosed() => closeLabs && fallbacks > 0;
    }

    /// <param name="luckPolicy">For the portfolio at its start. Its values weigh each outcome against its odds.</param>
    private static double Luck(Policy luckPolicy, ImmutableArray<SimulatedTask> tasks)
    {
        Problem problem = luckPolicy.Problem;
        var stepOf = problem.Chains.ToDictionary(chain => chain.Index, chain => chain.FirstStep);
        double luck = 0;
        foreach (SimulatedTask task in tasks)
        {
            int step = stepOf[task.Project];
            int ending = problem.Steps[step].FirstEnding + task.Outcome;
            luck += luckPolicy.Luck(step, ending, (int)Math.Max(0, task.Start));
            stepOf[task.Project] = problem.Endings[ending].Next;
        }

        return luck;
    }
}

/// <param name="Luck">
/// How much better the outcomes were than their odds. Profit less luck has the same mean and less noise.
/// </param>
/// <param name="Tasks">In the order in which they started.</param>
public sealed record SimulatedRun(
    int Run,
    double Profit,
    double Luck,
    ImmutableArray<SimulatedTask> Tasks,
    int Decisions,
    int DeadlineMisses,
    int Fallbacks);

/// <summary>Indexes into the portfolio, and the tick at which the task started.</summary>
public readonly record struct SimulatedTask(int Project, int Task, int Lab, long Start, int Outcome);
