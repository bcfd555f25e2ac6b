namespace Amsaa.Scheduler.Storage;

/// <summary>A portfolio's log has reached at least this version.</summary>
public readonly record struct LogGrowth(string Portfolio, long Version);
