using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace Amsaa.Scheduler.Domain.Reports;

/// <summary>A time as someone wrote it: an instant, or a local time that needs the portfolio's time zone.</summary>
[JsonConverter(typeof(AsWritten))]
public readonly partial record struct ReportedTime(DateTimeOffset? Instant, DateTime Local)
{
    public const string Advice = "Write it like 2027-01-26T14:04:00Z or 2027-01-26T15:04:00+01:00.";

    private const string DatePattern = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
    private const string TimePattern = @"[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,12})?)?";
    private const string OffsetPattern = "Z|[+-][0-9]{2}(:?[0-9]{2})?";

    public static implicit operator ReportedTime(DateTimeOffset instant) => new(instant, default);

    /// <param name="defaultTime">The time of day for a date alone. Null refuses a date alone.</param>
    public static ReportedTime? Parse(string? text, TimeOnly? defaultTime = null)
    {
        string typed = text?.Trim().ToUpperInvariant() ?? "";
        Match iso = Iso().Match(typed);
        if (iso.Groups["offset"].Success)
        {
            bool isInstant = DateTimeOffset.TryParse(typed, CultureInfo.InvariantCulture, out DateTimeOffset instant);
            return isInstant ? new ReportedTime(instant, default) : null;
        }

        if (!iso.Success || !DateTime.TryParse(typed, CultureInfo.InvariantCulture, out DateTime local))
        {
            return null;
        }

        // In the first and last years, adding a time zone's offset could leave the calendar.
        if (local.Year is 1 or 9999)
        {
            return null;
        }

        if (iso.Groups["time"].Success)
        {
            return new ReportedTime(null, local);
        }

        return defaultTime is { } time ? new ReportedTime(null, local + time.ToTimeSpan()) : null;
    }

    [GeneratedRegex($@"^{DatePattern}(?<time>[T ]{TimePattern}(?<offset>{OffsetPattern})?)?\z")]
    private static partial Regex Iso();

    internal sealed class AsWritten : JsonConverter<ReportedTime>
    {
        private static readonly InstantConverter Instants = new();

        public override ReportedTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            DateTime time = reader.GetDateTime();
            return time.Kind == DateTimeKind.Unspecified ? new ReportedTime(null, time) : reader.GetDateTimeOffset();
        }

        public override void Write(Utf8JsonWriter writer, ReportedTime value, JsonSerializerOptions options)
        {
            if (value.Instant is { } instant)
            {
                Instants.Write(writer, instant, options);
            }
            else
            {
                writer.WriteStringValue(value.Local);
            }
        }
    }
}
