namespace Amsaa.Scheduler.Domain.Events;

/// <summary>Versions of Amsaa Scheduler, as <c>amsaa --version</c> prints them.</summary>
public static class Releases
{
    /// <summary>The only release whose decisions do not name it.</summary>
    public const string First = "0.1.0";

    public static string Current { get; } = typeof(Releases).Assembly.GetName().Version?.ToString(3) ?? First;

    public static string Of(DecisionMade decision) => decision.Release ?? First;
}
