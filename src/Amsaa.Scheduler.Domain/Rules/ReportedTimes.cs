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

        string problem = "has no UTC offset, and the portfolio has no timeZone";
        if (state.Portfolio.TimeZone is { } zone && TimeZones.Resolve(local, zone, out problem) is { } instant)
        {
            return instant.ToUniversalTime();
        }

        throw new RefusedException(RejectionCode.UnclearTime, $"{field} {problem}. {ReportedTime.Advice}");
    }

    /// <summary>For something that has happened. Null when no time was given.</summary>
    /// <param name="earliest">The task's start. A time that is only just before it is moved up to it.</param>
    /// <param name="latest">The task's end. A time that is only just after it is moved back to it.</param>
    internal static DateTimeOffset? ResolvePast(
        this PortfolioState state,
        string field,
        ReportedTime? reported,
        DateTimeOffset now,
        DateTimeOffset? earliest = null,
        DateTimeOffset? latest = null)
    {
        if (state.Resolve(field, reported) is not { } time)
        {
            return null;
        }

        if (time - now > ClockTolerance)
        {
            throw Impossible($"in the future: it is now {Show(now)}");
        }

        if (latest is { } end && time - end > ClockTolerance)
        {
            throw Impossible($"after the task's end at {Show(end)}");
        }

        if (earliest is { } start && start - time > ClockTolerance)
        {
            throw Impossible($"before the task's start at {Show(start)}");
        }

        if (time < earliest)
        {
            return earliest;
        }

        return time > latest ? latest : time;

        RefusedException Impossible(string when) =>
            new(RejectionCode.ImpossibleTime, $"{field} is {when}. Check the lab's clock and its UTC offset.");
    }

    /// <summary>
    /// Reports are put in order by this time. It is never after now, or one from a fast clock would outrank later ones.
    /// </summary>
    internal static DateTimeOffset ResolveOccurredAt(
        this PortfolioState state, ReportedTime? reported, DateTimeOffset now, DateTimeOffset? earliest = null) =>
        state.ResolvePast("occurredAt", reported, now, earliest, latest: now) ?? now;

    /// <summary>For something that is expected.</summary>
    internal static DateTimeOffset? ResolveFuture(
        this PortfolioState state, string field, ReportedTime? reported, DateTimeOffset occurredAt)
    {
        DateTimeOffset? time = state.Resolve(field, reported);
        if (occurredAt - time > ClockTolerance)
        {
            throw new RefusedException(
                RejectionCode.ImpossibleTime,
                $"{field} had already passed at {Show(occurredAt)}. If the report is late, give its occurredAt.");
        }

        return time;
    }

    public static string Show(DateTimeOffset time) => time.ToString("u", CultureInfo.InvariantCulture);
}
