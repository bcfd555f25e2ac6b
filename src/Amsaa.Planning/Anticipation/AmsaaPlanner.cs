using System.Runtime.CompilerServices;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Planning.Anticipation;

/// <summary>The paper's algorithm: solve a sample exactly, grow it by a tenth, and repeat while time allows.</summary>
internal sealed class AmsaaPlanner(Problem problem, PlanSettings settings, Budget budget) : IDisposable
{
    /// <summary>Reached only near a portfolio's end, where a larger sample would change nothing but the wait.</summary>
    private const int LargestDefaultSample = 20_000;

    /// <summary>Valuing runners-up nearly doubles the work, so they are valued on at most this many.</summary>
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
        while (search.SampleSize < largest)
        {
            // Growing in steps only serves to have an answer at any time. The optimum is the same without them.
            int size = budget.HasDeadline ? Math.Min(search.NextSampleSize, largest) : largest;
            if (!TryGrow(search, size) || Solve(search) is not { } better)
            {
                break;
            }

            found = better with { Work = new WorkDone(search.SampleSize, 0, 0) };
        }

        return found;
    }

    private PlannerAnswer? Solve(AmsaaSearch<Scenario> search)
    {
        bool isSmall = search.SampleSize <= SampleForRunnersUp;
        int wanted = isSmall ? ChoicesValued : 1;
        List<ValuedStarts>? best = search.Solve(
            (valueAfter, monitor) => new BestChoices(problem, valueAfter, monitor, wanted).Find(), budget);
        if (best is null)
        {
            return null;
        }

        List<ValuedStarts>? ranked = isSmall ? best : WithRunnersUp(best[0].Starts);
        return ranked is null ? null : PlannerAnswer.From(ranked, problem.TieTolerance) with { Value = best[0].Value };
    }

    /// <summary>The chosen starts and then the best of the others, all valued on the first scenarios.</summary>
    private List<ValuedStarts>? WithRunnersUp(ImmutableArray<int> chosen)
    {
        _firstScenarios ??= NewSearch(settings.TableBytes);
        return TryGrow(_firstScenarios, SampleForRunnersUp) ? _firstScenarios.Solve(Rank, budget) : null;

        List<ValuedStarts> Rank(ValueAfter valueAfter, BudgetMonitor monitor)
        {
            double value = valueAfter([.. chosen, BestChoices.Wait(problem)], double.NegativeInfinity);
            IEnumerable<ValuedStarts> others = new BestChoices(problem, valueAfter, monitor, ChoicesValued).Find()
                .Where(other => !other.Starts.SequenceEqual(chosen))
                .Take(ChoicesValued - 1);
            return [new ValuedStarts(chosen, value), .. others];
        }
    }

    private bool TryGrow(AmsaaSearch<Scenario> search, int size)
    {
        while (search.SampleSize < size && !budget.IsSpent)
        {
            search.Add(Scenario.Draw(problem, settings.Seed, search.SampleSize));
        }

        return search.SampleSize == size;
    }

    private AmsaaSearch<Scenario> NewSearch(long capBytes) => new(
        monitor => new SchedulingMdp(problem, _cache, monitor),
        SchedulingMdp.Root(problem),
        problem.Scale,
        settings.Threads,
        capBytes);
}
