using System.Globalization;

namespace Amsaa.Scheduler.Storage;

/// <summary>How a log spells an instant: UTC, to the microsecond, which most languages hold without loss.</summary>
public static class StoredTime
{
    // It is the round-trip form less its seventh decimal, and that form is much the quickest to write and read.
    private const string RoundTrip = "O";
    private const int LengthBeforeZone = 26;

    public static DateTimeOffset Truncate(DateTimeOffset time) =>
        new(time.UtcTicks - (time.UtcTicks % TimeSpan.TicksPerMicrosecond), TimeSpan.Zero);

    public static string Write(DateTimeOffset time)
    {
        string roundTrip = time.UtcDateTime.ToString(RoundTrip, CultureInfo.InvariantCulture);
        return string.Concat(roundTrip.AsSpan(0, LengthBeforeZone), "Z");
    }

    public static bool TryRead(string text, out DateTimeOffset time)
    {
        if (text.Length != LengthBeforeZone + 1 || !text.EndsWith('Z'))
        {
            time = default;
            return false;
        }

        string roundTrip = text.Insert(LengthBeforeZone, "0");
        return DateTimeOffset.TryParseExact(
            roundTrip, RoundTrip, CultureInfo.InvariantCulture, DateTimeStyles.None, out time);
    }
}
