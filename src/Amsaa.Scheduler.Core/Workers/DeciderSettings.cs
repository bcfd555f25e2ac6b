namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Which planner decides, and how long it may take.</summary>
public sealed record DeciderSettings(string Planner, TimeSpan Deadline);
