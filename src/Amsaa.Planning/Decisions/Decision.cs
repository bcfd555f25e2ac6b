namespace Amsaa.Planning.Decisions;

/// <summary>What to start now, and the evidence for it. Money is discounted to the portfolio's start.</summary>
public sealed record Decision
{
    public required ImmutableArray<TaskStart> Starts { get; init; }

    /// <summary>Includes the profit realised so far. Null when there was no time to estimate it.</summary>
    public double? ExpectedProfit { get; init; }

    /// <summary>Null when the expected profit is exact, or its error is unknown.</summary>
    public double? StandardError { get; init; }

    /// <summary>No way of scheduling can expect more than this. Null when nothing was proved.</summary>
    public double? UpperBound { get; init; }

    /// <summary>The expected profit is the true optimum, and these starts attain it.</summary>
    public bool ProvenOptimal { get; init; }

    /// <summary>The runners-up, best first.</summary>
    public ImmutableArray<Alternative> Alternatives { get; init; } = [];

    /// <summary>What more capacity is worth, dearest first. Empty for a planner that has no prices.</summary>
    public ImmutableArray<CapacityPrice> Prices { get; init; } = [];

    public WorkDone Work { get; init; }

    /// <summary>Why a simple rule answered in place of the chosen planner. Null when it did not.</summary>
    public FallbackCause? Fallback { get; init; }

    /// <summary>What the planner threw, when <see cref="Fallback"/> is <see cref="FallbackCause.Error"/>.</summary>
    public Exception? Error { get; init; }

    public TimeSpan Elapsed { get; init; }
}

/// <summary>Indexes into the portfolio.</summary>
public readonly record struct TaskStart(int Project, int Task, int Lab);

/// <summary>A choice that was not taken. No starts means waiting for the next news.</summary>
/// <param name="GivesUp">The decision's expected profit less this choice's.</param>
/// <param name="StandardError">Of <paramref name="GivesUp"/>. Null when that is exact, or its error is unknown.</param>
/// <param name="TooCloseToCall">The evidence cannot tell this choice from the one taken.</param>
public sealed record Alternative(
    ImmutableArray<TaskStart> Starts, double GivesUp, double? StandardError, bool TooCloseToCall);

/// <summary>What one more lab of a kind, or one more unit of a resource, would add to the expected profit.</summary>
/// <param name="Name">The lab kind (empty for none) or the resource id.</param>
/// <param name="PerTick">For one tick, averaged over the time in which anything is scarce.</param>
public sealed record CapacityPrice(CapacityKind Kind, string Name, double PerTick);

public enum CapacityKind
{
    Lab,
    Resource,
}

public enum FallbackCause
{
    Deadline,
    Memory,
    Error,

    /// <summary>See <see cref="PlanSettings.NeverStall"/>.</summary>
    Stall,

    /// <summary>There was no time even to read the portfolio through, so <c>NextTaskRule</c> answered.</summary>
    Size,
}
