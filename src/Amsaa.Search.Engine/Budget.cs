using System.Diagnostics;

namespace Amsaa.Search.Engine;

/// <summary>When work must stop. It reads the monotonic clock, and any number of threads may share it.</summary>
public sealed class Budget
{
    private readonly long _endsAt;
    private readonly CancellationToken _cancellation;

    private Budget(long endsAt, CancellationToken cancellation)
    {
        _endsAt = endsAt;
        _cancellation = cancellation;
    }

    public static Budget Unlimited { get; } = For(null, CancellationToken.None);

    public bool HasDeadline => _endsAt != long.MaxValue;

    public bool IsSpent =>
        _cancellation.IsCancellationRequested || (HasDeadline && Stopwatch.GetTimestamp() >= _endsAt);

    /// <summary>A budget that starts now. With no <paramref name="time"/>, only cancellation ends it.</summary>
    public static Budget For(TimeSpan? time, CancellationToken cancellation)
    {
        long endsAt = time is { } span ? (long)(Stopwatch.GetTimestamp() + ClockTicks(span)) : long.MaxValue;
        return new Budget(endsAt, cancellation);
    }

    /// <summary>A budget that ends this much sooner.</summary>
    public Budget Less(TimeSpan time) => HasDeadline ? new(_endsAt - (long)ClockTicks(time), _cancellation) : this;

    /// <summary>The first <paramref name="share"/> of the time that is left.</summary>
    public Budget Part(double share)
    {
        long now = Stopwatch.GetTimestamp();
        return HasDeadline ? new(now + (long)((_endsAt - now) * share), _cancellation) : this;
    }

    private static double ClockTicks(TimeSpan time) => time.TotalSeconds * Stopwatch.Frequency;
}
