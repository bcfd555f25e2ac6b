using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Search;

/// <summary>Checks a user's problem against the rules that the search relies on, and stops it at the budget.</summary>
internal sealed class CheckedMdp<TScenario>(IExogenousMdp<TScenario> problem, double scale, BudgetMonitor monitor)
    : IMdp<TScenario>
{
    /// <summary>An offline solver may take any time, so each call counts as enough effort to read the clock.</summary>
    private const int OfflineEffort = 1 << 20;

    public void ListDecisions(ReadOnlySpan<int> state, List<int> decisions)
    {
        problem.ListDecisions(state, decisions);
        if (decisions.Exists(decision => decision < 0))
        {
            throw new InvalidOperationException(
                $"ListDecisions gave {decisions.Min()}. Decisions are numbered from 0 up.");
        }
    }

    public ulong Observe(ReadOnlySpan<int> state, int decision, TScenario scenario) =>
        problem.Observe(state, decision, scenario);

    public double Advance(Span<int> state, int decision, TScenario scenario) =>
        InScale(problem.Advance(state, decision, scenario), nameof(Advance));

    public double OfflineValue(ReadOnlySpan<int> state, TScenario scenario) =>
        monitor.Allows(OfflineEffort) ? InScale(problem.OfflineValue(state, scenario), nameof(OfflineValue)) : 0;

    private double InScale(double amount, string method) => Math.Abs(amount) <= scale
        ? amount
        : throw new InvalidOperationException(
            $"{method} gave {amount}, which is not within the scale of {scale}. "
            + "Raise SolveOptions.Scale if that is meant.");
}
