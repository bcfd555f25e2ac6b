namespace Amsaa.Scheduler.Domain.State;

/// <summary>A length of time in the portfolio's own ticks. .NET's ticks and the log's versions are longs too.</summary>
public readonly record struct Ticks(long Count);
