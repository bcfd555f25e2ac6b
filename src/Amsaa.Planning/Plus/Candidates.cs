using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Plus;

/// <summary>The few choices worth comparing: the policy's own, and small changes to its least sure starts.</summary>
internal static class Candidates
{
    private const int Fewest = 2;
    private const int Most = 12;

    /// <summary>A future takes time in proportion to tasks times projects, so large portfolios get fewer.</summary>
    private const long MostEffortPerFuture = 4_000_000;

    /// <summary>The given choices come first. Null if the budget ran out.</summary>
    public static List<ImmutableArray<int>>? Around(Policy policy, Budget budget, params ImmutableArray<int>[] given)
    {
        List<ImmutableArray<int>> choices = [];
        long effortPerChoice = 1 + ((long)policy.Problem.TaskCount * policy.Problem.Chains.Length);
        int most = (int)Math.Clamp(MostEffortPerFuture / effortPerChoice, Fewest, Most);
        foreach (ImmutableArray<int> choice in given.Concat(Variations(policy, given[0])).Take(4 * most))
        {
            if (budget.IsSpent)
            {
                return null;
            }

            if (!choices.Exists(other => other.AsSpan().SequenceEqual(choice.AsSpan())))
            {
                choices.Add(choice);
            }

            if (choices.Count == most)
            {
                break;
            }
        }

        return choices;
    }

    /// <summary>Pairs each start that might be left out with each that might be added, the likeliest first.</summary>
    private static IEnumerable<ImmutableArray<int>> Variations(Policy policy, ImmutableArray<int> first)
    {
        Problem problem = policy.Problem;
        var rollout = new Rollout(policy);
        int[] free = problem.FreeNow();
        int[] ranked = [.. Enumerable.Range(0, problem.Chains.Length)
            .Where(project => problem.IsReadyNow(project) && problem.Pools.Fits(problem.FirstTaskOf(project), free))
            .OrderByDescending(project => policy.Urgency(problem.Chains[project].FirstStep, 0, othersRun: true))];
        // Each list begins with null, which stands for leaving out nothing or adding nothing.
        int?[] outs = [null, .. ranked.Where(project => first.BinarySearch(project) >= 0).Reverse()];
        int?[] ins = [null, .. ranked.Where(project => first.BinarySearch(project) < 0)];
        for (int distance = 1; distance < outs.Length + ins.Length; distance++)
        {
            int lastDropped = Math.Min(distance, outs.Length - 1);
            for (int dropped = Math.Max(0, distance - ins.Length + 1); dropped <= lastDropped; dropped++)
            {
                yield return rollout.FirstChoice(ins[distance - dropped], outs[dropped]);
            }

            if (distance < outs.Length && distance <= 2 && outs[distance] is { } idle)
            {
                yield return first.Remove(idle);
            }
        }
    }
}
