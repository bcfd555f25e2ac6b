namespace Amsaa.Scheduler.Core.Telemetry;

public static class Readiness
{
    /// <summary>Marks the health checks that /health/ready runs.</summary>
    public const string Tag = "amsaa-ready";
}
