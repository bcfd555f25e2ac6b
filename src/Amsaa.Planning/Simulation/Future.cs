using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Simulation;

/// <summary>How every task would end in one simulated run. Planners are never given it.</summary>
public sealed class Future
{
    // Keeps the world's random numbers apart from any that a planner draws from the same seed.
    private const ulong WorldStream = 0x776F726C64_000000;

    private readonly int[][] _outcomes;

    private Future(int[][] outcomes) => _outcomes = outcomes;

    public static Future Draw(Portfolio portfolio, ulong seed, int run)
    {
        ulong world = SeededRandom.Mix(SeededRandom.Mix(seed, WorldStream), (ulong)run);
        return new Future([.. portfolio.Projects.Select((project, number) => Draw(project, new SeededRandom(SeededRandom.Mix(world, (ulong)number))))]);
    }

    /// <summary>An index into the task's outcomes, or -1 if an earlier task fails.</summary>
    public int OutcomeOf(int project, int task) => _outcomes[project][task];

    private static int[] Draw(Project project, SeededRandom random)
    {
        int[] outcomes = new int[project.Tasks.Length];
        Array.Fill(outcomes, -1);
        for (int task = 0, previous = 0; task < outcomes.Length; task++)
        {
            previous = outcomes[task] = task < project.Done.Length ? project.Done[task]
                : task == project.Done.Length && project.Running is { } running ? random.Pick(project.Tasks[task].OddsIfRunning(previous, running.Elapsed).AsSpan())
                : random.Pick(project.Tasks[task].OddsAfter(previous).AsSpan());
            if (!project.Tasks[task].Outcomes[previous].Success)
            {
                break;
            }
        }

        return outcomes;
    }
}
