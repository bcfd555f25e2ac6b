using Amsaa.Planning.Decisions;
using Amsaa.Planning.Exact;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Pricing;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Plus;

/// <summary>
/// Refines its answer in three stages: prices give a bound and a policy, exact search proves the optimum where it can,
/// and otherwise a race over sampled futures improves on the policy. The clock decides only how much of each is done.
/// </summary>
internal sealed class AmsaaPlusPlanner(
    PriorityPolicy priority, PricedValues values, PlanSettings settings, Budget budget)
{
    private const int PriceStepsBeforeProof = 60;
    private const int MostPriceSteps = 200;
    private const int MostScenarios = 20_000;
    private const int ChoicesProved = 3;

    // Of the time left when each stage starts.
    private const double FittingShare = 0.6;
    private const double FittingShareBeforeProof = 0.15;
    private const double ProvingShare = 0.75;

    /// <summary>With no deadline, a proof gets work in proportion to the sample size.</summary>
    private const long EdgesPerScenario = 10_000;

    private readonly Problem _problem = priority.Problem;

    public static PlannerAnswer Decide(PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        PlannerAnswer FallBack(FallbackCause cause) => PriorityPlanner.FallBack(priority, settings, budget, cause);
        if (budget.IsSpent)
        {
            return FallBack(FallbackCause.Deadline);
        }

        var grid = TimeGrid.For(priority.Problem);
        if (PricedValues.BytesFor(priority.Problem, grid) > 2 * settings.TableBytes)
        {
            return FallBack(FallbackCause.Memory);
        }

        using var values = new PricedValues(priority.Problem, grid);
        return new AmsaaPlusPlanner(priority, values, settings, budget).Plan() ?? FallBack(FallbackCause.Deadline);
    }

    private PlannerAnswer? Plan()
    {
        Automata? automata = settings.Repeat is { Proofs: 0 } ? null : Automata.Of(_problem, settings.TableBytes);
        var fitter = new PriceFitter(values, priority);
        int steps = settings.Repeat?.PriceSteps ?? (automata is null ? MostPriceSteps : PriceStepsBeforeProof);
        fitter.Fit(steps, settings.Threads, budget.Part(automata is null ? FittingShare : FittingShareBeforeProof));

        // With no prices yet, the priority rule is the better policy.
        if (fitter.Steps == 0 || FillTables(fitter.Best) is not { } bound)
        {
            return null;
        }

        (List<ValuedStarts>? proved, int proofs) = automata is null ? (null, 0) : Prove(automata, fitter.Best);
        PlannerAnswer answer = proofs == ChoicesProved
            ? PlannerAnswer.From(proved!, _problem.TieTolerance)
            : RunRace(proved?[0].Starts);
        if (proved is null)
        {
            // A sampled estimate can come out above the bound, which no policy can really earn.
            answer = answer with { UpperBound = bound, Value = answer.Value > bound ? bound : answer.Value };
        }
        else
        {
            double optimum = proved[0].Value;
            answer = answer with { UpperBound = optimum, Value = optimum, StandardError = null, Proven = true };
        }

        WorkDone work = answer.Work with { PriceSteps = fitter.Steps, Proofs = proofs };
        return answer with { Prices = values.Summarise(), Work = work };
    }

    /// <summary>Fills the tables for the policy, and returns a proven bound. Null if the budget ran out.</summary>
    private double? FillTables(double[][] prices)
    {
        double? Solve(double[][] at, Rounding rounding) => values.Solve(at, rounding, null, settings.Threads, budget);
        if (values.Grid.Ticks == 1)
        {
            return Solve(prices, Rounding.Down);
        }

        // Tasks shorter than a cell round down to no rent at all, and then prices only raise the bound.
        double[][] noPrices = [.. prices.Select(curve => new double[curve.Length])];
        if (Solve(noPrices, Rounding.Down) is not { } free || Solve(prices, Rounding.Down) is not { } priced)
        {
            return null;
        }

        // Last, since the policy needs the tables that fair rounding leaves.
        return Solve(prices, Rounding.Fair) is null ? null : Math.Min(free, priced);
    }

    /// <summary>Seeks the optimum first, and then the true values of its runners-up.</summary>
    private (List<ValuedStarts>? Best, int Proofs) Prove(Automata automata, double[][] prices)
    {
        var curves = new CurveFamily(prices, values.Grid);
        Budget proving = budget.Part(ProvingShare);
        using MarkovModel? model = MarkovModel.Build(_problem, automata, curves, proving);
        if (model is null)
        {
            return (null, 0);
        }

        // A count of edges is the same on every machine only if one thread follows them all.
        bool isCounted = settings is { Deadline: null, Repeat: null };
        int threads = isCounted ? 1 : settings.Threads;
        long? mostEdges = isCounted ? EdgesPerScenario * settings.Scenarios : null;
        using var solver = new ExactSolver(model, threads, settings.SearchBytes, mostEdges);
        if (solver.Best(1, proving) is not { } best)
        {
            return (null, 0);
        }

        bool wantsRunnersUp = settings.Repeat is not { Proofs: 1 };
        List<ValuedStarts>? ranked = wantsRunnersUp ? solver.Best(ChoicesProved, budget.Part(ProvingShare)) : null;
        return ranked is null ? (best, 1) : (ranked, ChoicesProved);
    }

    /// <param name="proved">The best choice, if that is known and only its runners-up are wanted.</param>
    private PlannerAnswer RunRace(ImmutableArray<int>? proved)
    {
        var policy = new PricePolicy(values, priority);
        ImmutableArray<int> first = proved ?? new Rollout(policy).FirstChoice();
        List<ImmutableArray<int>>? choices = budget.IsSpent
            ? null
            : Candidates.Around(policy, budget, first, new Rollout(priority).FirstChoice());
        if (choices is null)
        {
            return new PlannerAnswer(first);
        }

        var race = new Race(policy, choices, settings.Seed, Math.Max(1, settings.Threads));
        bool stopWhenClear = settings is { Scenarios: null, Repeat: null };
        race.Run(settings.ScenariosOr(MostScenarios), stopWhenClear, budget);
        return race.Report(proved is null ? race.Winner() : 0);
    }
}
