namespace Amsaa.Portfolios.Model;

/// <summary>One candidate molecule: a chain of tasks, and what it earns if they all succeed.</summary>
/// <param name="Revenue">At least one point, in strictly rising time. Values never rise and are never negative.</param>
public sealed record Project(
    ProjectId Id, int Release, ImmutableArray<RevenuePoint> Revenue, ImmutableArray<ProjectTask> Tasks)
{
    /// <summary>The outcome's index for each task that ended before the start. Only the last may have failed.</summary>
    public ImmutableArray<int> Done { get; init; } = [];

    /// <summary>The task after those, if it was running at the portfolio's start.</summary>
    public RunningAtStart? Running { get; init; }

    public bool HasEndedAtStart => Done.Length == Tasks.Length || HasFailedAtStart;

    private bool HasFailedAtStart => Done is [.., var last] && !Tasks[Done.Length - 1].Outcomes[last].Success;

    /// <summary>The undiscounted revenue for finishing then: linear between the points, flat outside them.</summary>
    public double RevenueAt(double time)
    {
        int after = 0;
        while (after < Revenue.Length && Revenue[after].Time < time)
        {
            after++;
        }

        if (after == 0 || after == Revenue.Length)
        {
            return (double)Revenue[Math.Max(after - 1, 0)].Value;
        }

        RevenuePoint from = Revenue[after - 1];
        RevenuePoint to = Revenue[after];
        return (double)from.Value + ((double)(to.Value - from.Value) * (time - from.Time) / (to.Time - from.Time));
    }
}

/// <param name="Elapsed">Ticks that the task had run by the portfolio's start.</param>
public sealed record RunningAtStart(LabId Lab, int Elapsed);

public readonly record struct RevenuePoint(int Time, decimal Value);
