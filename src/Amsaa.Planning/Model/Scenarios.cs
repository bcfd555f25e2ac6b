using System.Runtime.CompilerServices;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Model;

internal static class Scenarios
{
    /// <summary>
    /// Draws the ending of every task that could be reached, given all that the situation knows. The entries of tasks
    /// after a failure are left as they were.
    /// </summary>
    public static void Draw(Problem problem, ulong seed, int number, Span<int> endingOfTask)
    {
        var random = new SeededRandom(SeededRandom.Mix(seed, (ulong)number));
        foreach (Chain chain in problem.Chains)
        {
            DrawChain(problem, chain, ref random, endingOfTask);
        }
    }

    /// <summary>Gives each project its own random numbers, so that others cannot change its future.</summary>
    public static void DrawByProject(Problem problem, ulong seed, int number, Span<int> endingOfTask)
    {
        ulong scenario = SeededRandom.Mix(seed, (ulong)number);
        foreach (Chain chain in problem.Chains)
        {
            var random = new SeededRandom(SeededRandom.Mix(scenario, (ulong)chain.Index));
            DrawChain(problem, chain, ref random, endingOfTask);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void DrawChain(Problem problem, in Chain chain, ref SeededRandom random, Span<int> endingOfTask)
    {
        for (int at = chain.FirstStep; at >= 0;)
        {
            ref readonly ChainStep step = ref problem.Steps[at];
            int ending = step.FirstEnding + random.Pick(step.Odds.AsSpan());
            endingOfTask[step.Task] = ending;
            at = problem.Endings[ending].Next;
        }
    }
}
