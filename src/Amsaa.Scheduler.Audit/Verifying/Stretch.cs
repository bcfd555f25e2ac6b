namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>Decisions that follow one another in a log, all by one version of one planner in one release.</summary>
/// <param name="After">The decision before the first of them, if there is one.</param>
internal sealed record Stretch(DecisionMaker Maker, ExportedDecision? After, List<ExportedDecision> Decisions);

internal sealed record DecisionMaker(string Release, string Planner, int PlannerVersion);

/// <param name="ExportLength">The bytes of an export that ends with it.</param>
internal sealed record ExportedDecision(long Version, string Hash, string? Fallback, long ExportLength);
