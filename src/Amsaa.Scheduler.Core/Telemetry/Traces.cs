using System.Diagnostics;

namespace Amsaa.Scheduler.Core.Telemetry;

/// <summary>Events store their trace, so one runs from a report to its commands, even across a restart.</summary>
public static class Traces
{
    public const string SourceName = "Amsaa.Scheduler";
    public const string Header = "traceparent";

    private static readonly ActivitySource Source = new(SourceName);

    /// <summary>The W3C traceparent of the work in hand, or empty.</summary>
    public static string Current => Activity.Current is { IdFormat: ActivityIdFormat.W3C, Id: { } id } ? id : "";

    /// <param name="parent">A stored traceparent. Without one, the span belongs to the work in hand.</param>
    public static Activity? Start(string name, string? portfolio = null, string? parent = null)
    {
        ActivityContext context = ActivityContext.TryParse(parent, null, out ActivityContext stored) ? stored : default;
        return Source.StartActivity(name, ActivityKind.Internal, context)?.SetTag("amsaa.portfolio", portfolio);
    }
}
