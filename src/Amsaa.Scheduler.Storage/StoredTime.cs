using System.Globalization;

namespace Amsaa.Scheduler.Storage;

/// <summary>The one way that a log spells an instant: UTC, to the microsecond, which most languages can hold without loss.</summary>
public static class StoredTime
{
    // It is the round-trip form less its seventh decimal, and that form is much the quickest to write and read.
    private const string RoundTrip = "O";
    private const int LengthBeforeZone = 26;

    public static DateTimeOffset Truncate(DateTimeOffset time) =>
        new(time.UtcTicks - (time.UtcTicks % TimeSpan.TicksPerMicrosecond), TimeSpan.Zero);

    public static string Write(DateTimeOffset time) => string.Concat(time.UtcDateTime.ToString(RoundTrip, CultureInfo.InvariantCulture).AsSpan(0, LengthBeforeZone), "Z");

    public static bool TryRead(string text, out DateTimeOffset time) =>
        DateTimeOffset.TryParseExact(
            text is { Length: LengthBeforeZone + 1 } and [.., 'Z'] ? text.Insert(LengthBeforeZone, "0") : "", RoundTrip, CultureInfo.InvariantCulture, DateTimeStyles.None, out time);
}
