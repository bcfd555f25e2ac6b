using Amsaa.Planning.Decisions;

namespace Amsaa.Planning.Comparing;

/// <summary>A name and a way of deciding. It need not be one of the daemon's planners.</summary>
public sealed record Contender(string Name, Func<Situation, PlanSettings, Decision> Decide)
{
    /// <summary>Runs that were kept under another version are not reused.</summary>
    public int Version { get; init; }

    /// <summary>Called before each run, outside any deadline.</summary>
    public Action? WarmUp { get; init; }

    public static Contender Planner(string name, CancellationToken cancellation) =>
        new(name, (situation, settings) => Planners.Decide(situation, settings, cancellation))
        {
            Version = Planners.VersionOf(name),
            WarmUp = () => Planners.WarmUp(name),
        };
}
