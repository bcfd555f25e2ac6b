using System.Runtime.CompilerServices;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Planning.Anticipation;

/// <summary>The paper's algorithm: solve a sample exactly, grow it by a tenth, and answer from the last one solved.</summary>
internal sealed class AmsaaPlanner(Problem problem, PlanSettings settings, Budget budget) : IDisposable
{
    /// <summary>Reached only near a portfolio's end, where a larger sample would change nothing but the wait.</summary>
    private const int LargestDefaultSample = 20_000;

    /// <summary>Valuing runners-up nearly doubles the work, so beyond this many scenarios the time goes to the decision alone.</summary>
    private const int SampleForRunnersUp = 200;

    private const int ChoicesValued = 3;

    private readonly OfflineCache _cache = new();
    private AmsaaSearch<Scenario>? _firstScenarios;

    public static PlannerAnswer? Search(PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        using var planner = new AmsaaPlanner(priority.Problem, settings, budget);
        return planner.Search();
    }

    public void Dispose()
    {
        _firstScenarios?.Dispose();
        _cache.Dispose();
    }

    private PlannerAnswer? Search()
    {
        long bytesPerScenario = 128 + ((long)problem.TaskCount * Unsafe.SizeOf<TaskRealization>());
        int largest = (int)Math.Min(settings.ScenariosOr(LargestDefaultSample), settings.TableBytes / bytesPerScenario);
        using AmsaaSearch<Scenario> search = NewSearch(settings.SearchBytes);
        PlannerAnswer? found = null;

        // Steps only serve to have an answer at any time. The sample's optimum is the same without them.
        while (search.SampleSize < largest
            && TryGrow(search, budget.HasDeadline ? Math.Min(search.NextSampleSize, largest) : largest)
            && Solve(search) is { } better)
        {
            found = better with { Work = new WorkDone(search.SampleSize, 0, 0) };
        }

        return found;
    }

    private PlannerAnswer? Solve(AmsaaSearch<Scenario> search)
    {
        bool isSmall = search.SampleSize <= SampleForRunnersUp;
        List<ValuedStarts>? best = search.Solve((value, watch) => new BestChoices(problem, value, watch, isSmall ? ChoicesValued : 1).Find(), budget);
        return best is not null && (isSmall ? best : WithRunnersUp(best[0].Starts)) is { } ranked
            ? PlannerAnswer.From(ranked, problem.TieTolerance) with { Value = best[0].Value }
            : null;
    }

    /// <summary>The chosen starts and then the best of the others, all valued on the first scenarios.</summary>
    private List<ValuedStarts>? WithRunnersUp(ImmutableArray<int> chosen)
    {
        _firstScenarios ??= NewSearch(settings.TableBytes);
        return !TryGrow(_firstScenarios, SampleForRunnersUp) ? null : _firstScenarios.Solve<List<ValuedStarts>>(
            (value, watch) =>
            [
                new ValuedStarts(chosen, value([.. chosen, BestChoices.Wait(problem)], double.NegativeInfinity)),
                .. new BestChoices(problem, value, watch, ChoicesValued).Find().Where(other => !other.Starts.SequenceEqual(chosen)).Take(ChoicesValued - 1),
            ],
            budget);
    }

    private bool TryGrow(AmsaaSearch<Scenario> search, int size)
    {
        while (search.SampleSize < size && !budget.IsSpent)
        {
            search.Add(Scenario.Draw(problem, settings.Seed, search.SampleSize));
        }

        return search.SampleSize == size;
    }

    private AmsaaSearch<Scenario> NewSearch(long capBytes) =>
        new(watch => new SchedulingMdp(problem, _cache, watch), SchedulingMdp.Root(problem), problem.Scale, settings.Threads, capBytes);
}
