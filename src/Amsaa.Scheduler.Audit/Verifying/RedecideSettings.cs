using Amsaa.Planning;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <param name="Earlier">The releases to ask about the decisions whose planner this program lacks.</param>
public sealed record RedecideSettings(IReadOnlyList<EarlierRelease> Earlier)
{
    /// <summary>By name. A test raises one, to act as a later release.</summary>
    internal IReadOnlyDictionary<string, int> PlannerVersions { get; init; } =
        Planners.Names.ToDictionary(name => name, Planners.VersionOf);
}
