using System.Runtime.ExceptionServices;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Search;

/// <summary>Makes one decision in an X-MDP, from a sample of scenarios that grows for as long as time allows.</summary>
public static class Solver
{
    private const long SmallestMemoryCap = 1 << 20;

    /// <summary>Works until the scenarios end, the deadline passes, memory runs out or it is cancelled.</summary>
    /// <param name="newProblem">Makes the problem for one thread.</param>
    /// <param name="state">Where the decision is to be made.</param>
    /// <param name="scenarios">
    /// Futures that agree with all that the state has observed, each with a positive weight: 1 for a random draw, or
    /// its probability. They are read once, on the calling thread, and may be endless if there is a deadline or
    /// cancellation.
    /// </param>
    /// <param name="options">The algorithm and its limits.</param>
    /// <param name="cancellation">Ends the work as the deadline does, without an exception.</param>
    /// <returns>The answer from the largest sample solved, or null if work ended before any was.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, the state is final, there is no scenario, or a weight is not positive.
    /// </exception>
    /// <exception cref="InvalidOperationException">
    /// The problem gave a negative decision, or an amount beyond the scale.
    /// </exception>
    public static Solution? Solve<TScenario>(
        Func<IExogenousMdp<TScenario>> newProblem,
        ReadOnlySpan<int> state,
        IEnumerable<(TScenario Scenario, double Weight)> scenarios,
        SolveOptions options,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(newProblem);
        ArgumentNullException.ThrowIfNull(scenarios);
        Validate(options);
        Require(!state.IsEmpty, "A state needs at least one integer.", nameof(state));

        var budget = Budget.For(options.Deadline, cancellation);
        List<int> decisions = [];
        Checked(new BudgetMonitor(budget)).ListDecisions(state, decisions);
        Require(decisions.Count > 0, "The state is final: the problem lists no decision in it.", nameof(state));

        using IEnumerator<(TScenario, double)> source = scenarios.Select(Weighed).GetEnumerator();
        var run = new SampleRun<TScenario>(Checked, state.ToArray(), decisions, source, options, budget);
        try
        {
            bool mayBeStopped = budget.HasDeadline || cancellation.CanBeCanceled;
            Solution? found = options.Algorithm == Algorithm.Amsaa ? run.Amsaa(inSteps: mayBeStopped) : run.OneStep();
            Require(run.ScenariosRead > 0 || budget.IsSpent, "There must be at least one scenario.", nameof(scenarios));
            return found;
        }
        catch (AggregateException thrown)
        {
            // The caller's own exception comes out the same on any number of threads.
            ExceptionDispatchInfo.Throw(thrown.InnerExceptions[0]);
            throw;
        }

        IMdp<TScenario> Checked(BudgetMonitor monitor)
        {
            IExogenousMdp<TScenario> problem = newProblem()
                ?? throw new ArgumentException("It returned null, not a problem.", nameof(newProblem));
            return new CheckedMdp<TScenario>(problem, options.Scale, monitor);
        }

        static (TScenario, double) Weighed((TScenario Scenario, double Weight) next, int number) =>
            IsPositiveAndFinite(next.Weight)
                ? next
                : throw new ArgumentException(
                    $"Scenario {number} has weight {next.Weight}. A weight must be positive and finite.",
                    nameof(scenarios));
    }

    private static void Validate(SolveOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        static void Check(bool holds, string otherwise) => Require(holds, otherwise, nameof(options));

        Check(IsPositiveAndFinite(options.Scale), $"Scale is {options.Scale}. It must be positive and finite.");
        Check(Enum.IsDefined(options.Algorithm), $"Algorithm is {options.Algorithm}. Use Amsaa or OneStep.");
        Check(
            options.Deadline is not { Ticks: < 0 },
            $"Deadline is {options.Deadline}. It must be zero or more, or null for none.");
        Check(options.Threads >= 1, $"Threads is {options.Threads}. It must be at least 1.");
        Check(
            options.MemoryCapBytes >= SmallestMemoryCap,
            $"MemoryCapBytes is {options.MemoryCapBytes}. It must be at least {SmallestMemoryCap}.");
    }

    private static bool IsPositiveAndFinite(double value) => value > 0 && double.IsFinite(value);

    private static void Require(bool holds, string otherwise, string parameter)
    {
        if (!holds)
        {
            throw new ArgumentException(otherwise, parameter);
        }
    }
}
