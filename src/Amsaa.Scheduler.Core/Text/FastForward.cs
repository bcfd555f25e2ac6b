namespace Amsaa.Scheduler.Core.Text;

/// <summary>The calendar that a portfolio's short ticks stand for, on which the dashboard shows it.</summary>
public sealed record FastForward(string Portfolio, DateTimeOffset Start, TimeSpan Tick);
