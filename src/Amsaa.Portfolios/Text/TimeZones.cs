using NodaTime;
using NodaTime.TimeZones;

namespace Amsaa.Portfolios.Text;

/// <summary>IANA time zones, from a database that ships with the program, so that all machines agree.</summary>
public static class TimeZones
{
    public static IReadOnlyCollection<string> Names => DateTimeZoneProviders.Tzdb.Ids;

    public static bool Exists(string zone) => DateTimeZoneProviders.Tzdb.GetZoneOrNull(zone) is not null;

    public static DateTime LocalTimeIn(string zone, DateTimeOffset instant) =>
        Instant.FromDateTimeOffset(instant).InZone(DateTimeZoneProviders.Tzdb[zone]).ToDateTimeUnspecified();

    /// <summary>Null when a change of the clocks skipped the time or showed it twice.</summary>
    /// <param name="doubt">Says which of those it was.</param>
    public static DateTimeOffset? Resolve(DateTime local, string zone, out string doubt)
    {
        ZoneLocalMapping readings = DateTimeZoneProviders.Tzdb[zone].MapLocal(LocalDateTime.FromDateTime(local));
        doubt = readings.Count switch
        {
            0 => $"did not exist in {zone}, whose clocks went forward",
            2 => $"came twice in {zone}, at the offsets {readings.First().Offset:m} and {readings.Last().Offset:m}",
            _ => "",
        };
        if (readings.Count != 1)
        {
            return null;
        }

        // Old local mean times have offsets in seconds, which DateTimeOffset cannot hold.
        ZonedDateTime time = readings.Single();
        return time.Offset.Seconds % 60 == 0 ? time.ToDateTimeOffset() : time.ToInstant().ToDateTimeOffset();
    }
}
