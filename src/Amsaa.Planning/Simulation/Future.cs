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
        SeededRandom RandomFor(int project) => new(SeededRandom.Mix(world, (ulong)project));
        return new Future([.. portfolio.Projects.Select((project, number) => Draw(project, RandomFor(number)))]);
    }

    /// <summary>An index into the task's outcomes, or -1 if an earlier task fails.</summary>
    public int OutcomeOf(int project, int task) => _outcomes[project][task];

    private static int[] Draw(Project project, SeededRandom random)
    {
        int[] outcomes = new int[project.Tasks.Length];
        Array.Fill(outcomes, -1);
        int previous = 0;
        for (int task = 0; task < outcomes.Length; task++)
        {
            bool isDone = task < project.Done.Length;
            outcomes[task] = isDone ? project.Done[task] : random.Pick(OddsOf(project, task, previous).AsSpan());
            previous = outcomes[task];
            if (!project.Tasks[task].Outcomes[previous].Success)
            {
                break;
            }
        }

        return outcomes;
    }

    private static ImmutableArray<double> OddsOf(Project project, int task, int previousOutcome) =>
        task == project.Done.Length && project.Running is { } running
            ? project.Tasks[task].OddsIfRunning(previousOutcome, running.Elapsed)
            : project.Tasks[task].OddsAfter(previousOutcome);
}
