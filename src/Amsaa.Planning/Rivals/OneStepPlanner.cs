using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Plus;
using Amsaa.Planning.Policies;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Planning.Rivals;

/// <summary>1s-AA on Amsaa's X-MDP and offline solver. A choice is a set of starts, then a wait for news.</summary>
internal static class OneStepPlanner
{
    private const int LargestDefaultSample = 20_000;
    private const int MostSetsListed = 128;
    private const int ChoicesReported = 3;

    public static PlannerAnswer? Search(PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        Problem problem = priority.Problem;
        List<ImmutableArray<int>>? sets = EverySet(problem)
            ?? Candidates.Around(priority, budget, new Rollout(priority).FirstChoice(), []);
        if (sets is null)
        {
            return null;
        }

        using var cache = new OfflineCache();
        var search = new OneStepSearch<Scenario>(
            monitor => new SchedulingMdp(problem, cache, monitor),
            SchedulingMdp.Root(problem),
            [.. sets.Select(set => (int[])[.. set, BestChoices.Wait(problem)])],
            settings.Threads);
        int wanted = settings.ScenariosOr(LargestDefaultSample);
        while (search.SampleSize < wanted)
        {
            int first = search.SampleSize;
            int count = Math.Min(search.NextSampleSize, wanted) - first;
            if (!search.TryAdd(count, i => (Scenario.Draw(problem, settings.Seed, first + i), 1), budget))
            {
                break;
            }
        }

        if (search.SampleSize == 0)
        {
            return null;
        }

        List<ValuedStarts> valued = [.. sets.Select((set, i) => new ValuedStarts(set, search.ValueOf(i)))];
        var answer = PlannerAnswer.From(Best(valued, problem.TieTolerance), problem.TieTolerance);
        return answer with { Work = new WorkDone(search.SampleSize, 0, 0) };
    }

    /// <summary>Every set of ready tasks that fits, or null if there are too many.</summary>
    private static List<ImmutableArray<int>>? EverySet(Problem problem)
    {
        List<(ImmutableArray<int> Starts, int[] Free)> sets = [([], problem.FreeNow())];
        for (int project = 0; project < problem.Chains.Length && sets.Count <= MostSetsListed; project++)
        {
            int task = problem.FirstTaskOf(project);
            for (int i = 0, count = sets.Count; i < count && problem.IsReadyNow(project); i++)
            {
                if (problem.Pools.Fits(task, sets[i].Free))
                {
                    sets.Add((sets[i].Starts.Add(project), [.. sets[i].Free]));
                    problem.Pools.Take(task, sets[^1].Free);
                }
            }
        }

        return sets.Count <= MostSetsListed ? [.. sets.Select(set => set.Starts)] : null;
    }

    /// <summary>Best first. Among equal choices the one that starts more comes first.</summary>
    private static List<ValuedStarts> Best(List<ValuedStarts> left, double tieTolerance)
    {
        List<ValuedStarts> ranked = [];
        while (ranked.Count < ChoicesReported && left.Count > 0)
        {
            double top = left.Max(choice => choice.Value);
            ranked.Add(left.Where(choice => choice.Value >= top - tieTolerance).MaxBy(choice => choice.Starts.Length)!);
            left.Remove(ranked[^1]);
        }

        return ranked;
    }
}
