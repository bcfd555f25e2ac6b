using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace Amsaa.Scheduler.Domain.Reports;

/// <summary>A time as someone wrote it: an instant, or a clock's reading that needs the portfolio's time zone.</summary>
[JsonConverter(typeof(AsWritten))]
public readonly partial record struct ReportedTime(DateTimeOffset? Instant, DateTime Local)
{
    public const string Advice = "Write it like 2027-01-26T14:04:00Z or 2027-01-26T15:04:00+01:00.";

    public static implicit operator ReportedTime(DateTimeOffset instant) => new(instant, default);

    /// <param name="usualTime">What a date alone means. Null refuses one.</param>
    public static ReportedTime? Parse(string? text, TimeOnly? usualTime = null)
    {
        string typed = text?.Trim().ToUpperInvariant() ?? "";
        Match iso = Iso().Match(typed);
        if (iso.Groups["offset"].Success)
        {
            return DateTimeOffset.TryParse(typed, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTimeOffset instant) ? new ReportedTime(instant, default) : null;
        }

        // The first and last years cannot take every offset.
        return iso.Success && (usualTime is not null || iso.Groups["time"].Success)
            && DateTime.TryParse(typed, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime local) && local.Year is > 1 and < 9999
            ? new ReportedTime(null, iso.Groups["time"].Success ? local : local + usualTime.GetValueOrDefault().ToTimeSpan())
            : null;
    }

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}(?<time>[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,12})?)?(?<offset>Z|[+-][0-9]{2}(:?[0-9]{2})?)?)?\z")]
    private static partial Regex Iso();

    internal sealed class AsWritten : JsonConverter<ReportedTime>
    {
        private static readonly InstantConverter Instants = new();

        public override ReportedTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDateTime() is { Kind: DateTimeKind.Unspecified } local ? new ReportedTime(null, local) : reader.GetDateTimeOffset();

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
