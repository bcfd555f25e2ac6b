namespace Amsaa.Scheduler.Core.Tests.Simulation.Engine;

/// <summary>The only source of chance in a run.</summary>
internal sealed class Dice(int seed)
{
    // Neighbouring seeds would otherwise begin with much the same draws.
    private readonly Random _random = new((int)(((ulong)seed * 0x9E3779B97F4A7C15) >> 33));

    public int Below(int limit) => _random.Next(limit);

    public bool Chance(double probability) => _random.NextDouble() < probability;

    public T Any<T>(IReadOnlyList<T> items) => items[Below(items.Count)];

    /// <summary>In whole microseconds, which is all that the log keeps.</summary>
    public TimeSpan Seconds(double least, double most) =>
        TimeSpan.FromMicroseconds((long)(1e6 * (least + (_random.NextDouble() * (most - least)))));
}
