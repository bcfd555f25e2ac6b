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
internal sealed class AmsaaPlusPlanner(PriorityPolicy priority, PricedValues values, PlanSettings settings, Budget budget)
{
    private const int PriceStepsBeforeProof = 60, MostPriceSteps = 200, MostScenarios = 20_000, ChoicesProved = 3;

    // Of the time left when each stage starts.
    private const double FittingShare = 0.6, FittingShareBeforeProof = 0.15, ProvingShare = 0.75;

    /// <summary>With no deadline, a proof gets work in proportion to the sample size.</summary>
    private const long EdgesPerScenario = 10_000;

    private readonly Problem _problem = priority.Problem;

    public static PlannerAnswer Decide(PriorityPolicy priority, PlanSettings settings, Budget budget)
    {
        PlannerAnswer StandIn(FallbackCause cause) => PriorityPlanner.StandIn(priority, settings, budget) with { Fallback = cause };
        if (budget.IsSpent)
        {
            return StandIn(FallbackCause.Deadline);
        }

        var grid = TimeGrid.For(priority.Problem);
        if (PricedValues.BytesFor(priority.Problem, grid) > 2 * settings.TableBytes)
        {
            return StandIn(FallbackCause.Memory);
        }

        using var values = new PricedValues(priority.Problem, grid);
        return new AmsaaPlusPlanner(priority, values, settings, budget).Plan() ?? StandIn(FallbackCause.Deadline);
    }

    private PlannerAnswer? Plan()
    {
        Automata? automata = settings.Repeat is { Proofs: 0 } ? null : Automata.Of(_problem, settings.TableBytes);
        var fitter = new PriceFitter(values, priority);
        int steps = settings.Repeat?.PriceSteps ?? (automata is null ? MostPriceSteps : PriceStepsBeforeProof);
        fitter.Fit(steps, settings.Threads, budget.Part(automata is null ? FittingShare : FittingShareBeforeProof));

        // With no prices yet, the priority rule is the better policy.
        if (fitter.Steps == 0 || Settle(fitter.Best) is not { } bound)
        {
            return null;
        }

        (List<ValuedStarts>? proved, int proofs) = automata is null ? (null, 0) : Prove(automata, new CurveFamily(fitter.Best, values.Grid));
        PlannerAnswer finding = proofs == ChoicesProved ? PlannerAnswer.From(proved!, _problem.TieTolerance) : RunRace(proved?[0].Starts);
        finding = proved is null
            ? finding with { UpperBound = bound, Value = finding.Value > bound ? bound : finding.Value }
            : finding with { UpperBound = proved[0].Value, Value = proved[0].Value, StandardError = null, Proven = true };
        return finding with { Prices = values.Summarise(), Work = finding.Work with { PriceSteps = fitter.Steps, Proofs = proofs } };
    }

    /// <summary>Leaves the tables as the policy needs them, and returns a proven bound. Null if the budget ran out.</summary>
    private double? Settle(double[][] prices)
    {
        double? Solve(double[][] at, Rounding rounding) => values.Solve(at, rounding, null, settings.Threads, budget);
        if (values.Grid.Ticks == 1)
        {
            return Solve(prices, Rounding.Down);
        }

        // Tasks shorter than a cell round down to no rent at all, and then prices only raise the bound.
        return Solve([.. prices.Select(curve => new double[curve.Length])], Rounding.Down) is { } free
            && Solve(prices, Rounding.Down) is { } priced
            && Solve(prices, Rounding.Fair) is not null
            ? Math.Min(free, priced)
            : null;
    }

    /// <summary>Seeks the optimum first, and then the true values of its runners-up.</summary>
    private (List<ValuedStarts>? Best, int Proofs) Prove(Automata automata, CurveFamily curves)
    {
        Budget proving = budget.Part(ProvingShare);
        using MarkovModel? model = MarkovModel.Build(_problem, automata, curves, proving);
        if (model is null)
        {
            return (null, 0);
        }

        // A count of edges is the same on every machine only if one thread follows them all.
        bool isCounted = settings is { Deadline: null, Repeat: null };
        using var prover = new ExactSolver(model, isCounted ? 1 : settings.Threads, settings.SearchBytes, isCounted ? EdgesPerScenario * settings.Scenarios : null);
        return prover.Best(1, proving) is not { } best ? (null, 0)
            : settings.Repeat is not { Proofs: 1 } && prover.Best(ChoicesProved, budget.Part(ProvingShare)) is { } ranked ? (ranked, ChoicesProved)
            : (best, 1);
    }

    /// <param name="proved">The best choice, if that is known and only its runners-up are wanted.</param>
    private PlannerAnswer RunRace(ImmutableArray<int>? proved)
    {
        var policy = new PricePolicy(values, priority);
        ImmutableArray<int> first = proved ?? new Rollout(policy).FirstChoice();
        if (budget.IsSpent || Candidates.Around(policy, budget, first, new Rollout(priority).FirstChoice()) is not { } choices)
        {
            return new PlannerAnswer(first);
        }

        var race = new Race(policy, choices, settings.Seed, Math.Max(1, settings.Threads));
        race.Run(settings.ScenariosOr(MostScenarios), stopWhenClear: settings is { Scenarios: null, Repeat: null }, budget);
        return race.Report(proved is null ? race.Winner() : 0);
    }
}
