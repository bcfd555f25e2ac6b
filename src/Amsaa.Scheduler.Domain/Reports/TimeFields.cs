using Amsaa.Portfolios.Json;

namespace Amsaa.Scheduler.Domain.Reports;

/// <summary>Reads the times in reports and actions.</summary>
internal static class TimeFields
{
    /// <param name="defaultTime">The time of day for a date alone. Null refuses a date alone.</param>
    public static ReportedTime? Time(this InputNode field, TimeOnly? defaultTime = null)
    {
        ReportedTime? time = ReportedTime.Parse(JsonText.ValueOf(field.Json), defaultTime);
        if (time is null)
        {
            field.Refuse($"It must be an ISO date and time, but is {field.Shown}.", ReportedTime.Advice);
        }

        return time;
    }
}
