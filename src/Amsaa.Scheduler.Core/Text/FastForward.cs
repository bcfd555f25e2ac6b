namespace Amsaa.Scheduler.Core.Text;

/// <summary>For a demo whose ticks last seconds: the calendar on which the dashboard shows them.</summary>
public sealed record FastForward(string Portfolio, DateTimeOffset Start, TimeSpan Tick);
