using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Comparing;

/// <param name="Contenders">The first is the baseline for the others.</param>
/// <param name="Settings">Shared by all. The planner and the deadline are filled in for each entry.</param>
public sealed record ComparisonPlan(
    ImmutableArray<Portfolio> Portfolios,
    ImmutableArray<Contender> Contenders,
    ImmutableArray<TimeSpan> Deadlines,
    int Runs,
    PlanSettings Settings)
{
    /// <summary>When a planner has no answer, the labs close for good, as in the paper. No fallback is used.</summary>
    public bool CloseLabs { get; init; }
}
