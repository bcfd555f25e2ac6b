namespace Amsaa.Planning.Decisions;

/// <summary>How to make one decision. Give at least one of a deadline, a sample size and work to repeat.</summary>
public sealed record PlanSettings
{
    public const string DefaultPlanner = "amsaa-plus";

    public const long DefaultMemoryCapBytes = 1L << 30;

    public string Planner { get; init; } = DefaultPlanner;

    public ulong Seed { get; init; }

    /// <summary>Covers all the work on the situation. Zero gives the instant fallback.</summary>
    public TimeSpan? Deadline { get; init; }

    /// <summary>The sample grows no larger than this.</summary>
    public int? Scenarios { get; init; }

    /// <summary>
    /// With nothing running no news may come, so a daemon sets this: a small sample is then not enough to leave every
    /// lab idle while a ready project would pay on its own.
    /// </summary>
    public bool NeverStall { get; init; }

    /// <summary>Does exactly this work, however long it takes, to make an earlier decision again.</summary>
    public WorkDone? Repeat { get; init; }

    /// <summary>Set with <see cref="Repeat"/> when the earlier decision was a fallback.</summary>
    public FallbackCause? RepeatFallback { get; init; }

    /// <summary>Like the deadline, threads and memory change only how much work gets done.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public long MemoryCapBytes { get; init; } = DefaultMemoryCapBytes;

    /// <summary>The search's share of the cap.</summary>
    public long SearchBytes => 5 * TableBytes;

    /// <summary>The share for a sample or a set of tables. Repeated work must finish, so it has no cap.</summary>
    public long TableBytes => Repeat is null ? MemoryCapBytes / 8 : long.MaxValue / 8;

    /// <summary>How many scenarios, trials or episodes to stop at.</summary>
    internal int ScenariosOr(int otherwise) => Repeat?.Scenarios ?? Scenarios ?? otherwise;

    /// <summary>A miss is over the deadline by more than the larger of 10 ms and 5%.</summary>
    public bool IsMissedBy(TimeSpan elapsed) =>
        Deadline is { } deadline
        && (elapsed - deadline).TotalMilliseconds > Math.Max(10, deadline.TotalMilliseconds * 0.05);
}

/// <summary>Finished work. With the situation and the settings, it fixes the decision.</summary>
/// <param name="Scenarios">Sampled futures that the decision rests on.</param>
/// <param name="PriceSteps">Steps taken to fit the prices of labs and resources.</param>
/// <param name="Proofs">Choices whose true value was found by exact search: the best, then runners-up.</param>
public readonly record struct WorkDone(int Scenarios, int PriceSteps, int Proofs);
