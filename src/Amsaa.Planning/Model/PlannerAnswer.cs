using Amsaa.Planning.Decisions;

namespace Amsaa.Planning.Model;

/// <summary>A <see cref="Decision"/> in a problem's terms: its project numbers, and money still to come.</summary>
internal sealed record PlannerAnswer(ImmutableArray<int> Starts)
{
    public double? Value { get; init; }

    public double? StandardError { get; init; }

    public double? UpperBound { get; init; }

    public bool Proven { get; init; }

    public ImmutableArray<ValuedAlternative> RunnersUp { get; init; } = [];

    public ImmutableArray<CapacityPrice> Prices { get; init; } = [];

    public WorkDone Work { get; init; }

    public FallbackCause? Fallback { get; init; }

    /// <summary>The first of the exactly valued choices, with the others as its runners-up.</summary>
    public static PlannerAnswer From(IReadOnlyList<ValuedStarts> ranked, double tieTolerance)
    {
        ValuedStarts best = ranked[0];
        ValuedAlternative RunnerUp(ValuedStarts other)
        {
            double lead = best.Value - other.Value;
            return new ValuedAlternative(other.Starts, Math.Max(0, lead), null, TooCloseToCall: lead <= tieTolerance);
        }

        return new PlannerAnswer(best.Starts) { Value = best.Value, RunnersUp = [.. ranked.Skip(1).Select(RunnerUp)] };
    }
}

internal sealed record ValuedAlternative(
    ImmutableArray<int> Starts, double GivesUp, double? StandardError, bool TooCloseToCall);

/// <summary>The projects to start now, in rising order, and the value of doing so.</summary>
internal sealed record ValuedStarts(ImmutableArray<int> Starts, double Value);
