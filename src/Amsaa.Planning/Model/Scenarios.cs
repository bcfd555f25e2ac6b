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
            for (int at = chain.FirstStep; at >= 0;)
            {
                ref readonly ChainStep step = ref problem.Steps[at];
                int ending = endingOfTask[step.Task] = step.FirstEnding + random.Pick(step.Odds.AsSpan());
                at = problem.Endings[ending].Next;
            }
        }
    }
}
