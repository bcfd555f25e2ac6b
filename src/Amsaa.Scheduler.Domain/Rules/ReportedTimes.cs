using System.Globalization;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Reads and checks the times in reports and corrections. Every instant that it gives is in UTC.</summary>
public static class ReportedTimes
{
    /// <summary>How far a lab's clock may be from the daemon's.</summary>
    public static readonly TimeSpan ClockTolerance = TimeSpan.FromMinutes(5);

    public static DateTimeOffset? Resolve(this PortfolioState state, string field, ReportedTime? time)
    {
        if (time is not { Instant: null, Local: var local })
        {
            return time?.Instant?.ToUniversalTime();
        }

        string doubt = "has no UTC offset, and the portfolio has no timeZone";
        return (state.Portfolio.TimeZone is { } zone ? TimeZones.Resolve(local, zone, out doubt) : null)?.ToUniversalTime()
            ?? throw new RefusedException(RejectionCode.UnclearTime, $"{field} {doubt}. {ReportedTime.Advice}");
    }

    /// <summary>For something that has happened. Null when no time was given.</summary>
    /// <param name="earliest">The task's start. A time that is only just before it is moved up to it.</param>
    /// <param name="latest">The task's end, likewise.</param>
    public static DateTimeOffset? Past(
        this PortfolioState state, string field, ReportedTime? reported, DateTimeOffset now, DateTimeOffset? earliest = null, DateTimeOffset? latest = null)
    {
        DateTimeOffset? time = state.Resolve(field, reported);
        string? fault = time - now > ClockTolerance ? $"in the future: it is now {Show(now)}"
            : latest is { } end && time - end > ClockTolerance ? $"after the task's end at {Show(end)}"
            : earliest is { } start && start - time > ClockTolerance ? $"before the task's start at {Show(start)}"
            : null;
        return fault is not null ? throw new RefusedException(RejectionCode.ImpossibleTime, $"{field} is {fault}. Check the lab's clock and its UTC offset.")
            : time < earliest ? earliest
            : time > latest ? latest
            : time;
    }

    /// <summary>When a report that is ordered by its time happened. A clock that runs fast must not outrank later reports.</summary>
    public static DateTimeOffset Occurred(this PortfolioState state, ReportedTime? reported, DateTimeOffset now, DateTimeOffset? earliest = null) =>
        state.Past("occurredAt", reported, now, earliest, latest: now) ?? now;

    /// <summary>For something that is expected.</summary>
    public static DateTimeOffset? Coming(this PortfolioState state, string field, ReportedTime? reported, DateTimeOffset saidAt)
    {
        DateTimeOffset? time = state.Resolve(field, reported);
        return saidAt - time > ClockTolerance
            ? throw new RefusedException(RejectionCode.ImpossibleTime, $"{field} had already passed at {Show(saidAt)}. If the report is late, give its occurredAt.")
            : time;
    }

    public static string Show(DateTimeOffset time) => time.ToString("u", CultureInfo.InvariantCulture);
}
