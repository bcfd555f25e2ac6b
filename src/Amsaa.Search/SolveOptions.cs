namespace Amsaa.Search;

/// <summary>How <see cref="Solver"/> works on a problem.</summary>
public sealed class SolveOptions
{
    /// <summary>
    /// No reward or offline value is larger than this, in either direction. A rough figure will do: values that differ
    /// by under a ten-billionth of it count as equal.
    /// </summary>
    public required double Scale { get; init; }

    /// <summary><see cref="Algorithm.Amsaa"/> unless set.</summary>
    public Algorithm Algorithm { get; init; }

    /// <summary>How long to work for, or null for as long as the scenarios last.</summary>
    public TimeSpan? Deadline { get; init; }

    /// <summary>One for each processor unless set. Each gets its own instance of the problem.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>For Amsaa's table of values, not the scenarios: 1 GiB unless set, and at least 1 MiB.</summary>
    public long MemoryCapBytes { get; init; } = 1L << 30;
}

/// <summary>A way to decide from a sample of scenarios.</summary>
public enum Algorithm
{
    /// <summary>Solves the sample exactly. Each later decision knows only what has been observed by then.</summary>
    Amsaa,

    /// <summary>
    /// 1s-AA: takes the best mean offline value, as if the future were revealed after this decision. It is quick, and
    /// optimistic.
    /// </summary>
    OneStep,
}
