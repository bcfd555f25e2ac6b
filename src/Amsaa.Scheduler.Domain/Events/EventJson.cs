using System.Collections.Frozen;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.Events;

/// <summary>The stored form of events. Their names are fixed here, apart from the names of their classes.</summary>
public static class EventJson
{
    public const int Format = 1;

    private const int MostOnStack = 4096;

    public static FrozenDictionary<string, Type> Types { get; } = new Dictionary<string, Type>
    {
        ["portfolio-defined"] = typeof(PortfolioDefined),
        ["decision-made"] = typeof(DecisionMade),
        ["command-dispatched"] = typeof(CommandDispatched),
        ["task-started"] = typeof(TaskStarted),
        ["task-completed"] = typeof(TaskCompleted),
        ["report-rejected"] = typeof(ReportRejected),
        ["lab-notified"] = typeof(LabNotified),
        ["command-unclaimed"] = typeof(CommandUnclaimed),
        ["task-overdue"] = typeof(TaskOverdue),
        ["task-declined"] = typeof(TaskDeclined),
        ["finish-revised"] = typeof(FinishRevised),
        ["lab-down"] = typeof(LabDown),
        ["lab-up"] = typeof(LabUp),
        ["portfolio-revised"] = typeof(PortfolioRevised),
        ["portfolio-paused"] = typeof(PortfolioPaused),
        ["portfolio-archived"] = typeof(PortfolioArchived),
        ["portfolio-resumed"] = typeof(PortfolioResumed),
        ["decision-requested"] = typeof(DecisionRequested),
        ["project-held"] = typeof(ProjectHeld),
        ["project-dropped"] = typeof(ProjectDropped),
        ["project-resumed"] = typeof(ProjectResumed),
        ["task-pinned"] = typeof(TaskPinned),
        ["task-unpinned"] = typeof(TaskUnpinned),
        ["task-aborted"] = typeof(TaskAborted),
        ["command-withdrawn"] = typeof(CommandWithdrawn),
        ["task-corrected"] = typeof(TaskCorrected),
        ["proposal-accepted"] = typeof(ProposalAccepted),
        ["proposal-rejected"] = typeof(ProposalRejected),
    }.ToFrozenDictionary();

    private static readonly FrozenDictionary<Type, string> Names = Types.ToFrozenDictionary(entry => entry.Value, entry => entry.Key);

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,

        // Keeps "Größe" readable in the log.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower),
            new InstantConverter(),
            new PortfolioConverter(),
            Interners.Texts,
            Interners.Projects,
            Interners.Tasks,
            Interners.Labs,
            Interners.Commands,
        },
    };

    public static string NameOf(PortfolioEvent fact) => Names[fact.GetType()];

    public static string Write(PortfolioEvent fact) => JsonSerializer.Serialize(fact, fact.GetType(), Options);

    /// <exception cref="InvalidDataException">The event is unknown or malformed. Skipping it would give a false state.</exception>
    public static PortfolioEvent Read(string name, int format, string data)
    {
        if (format != Format || !Types.TryGetValue(name, out Type? type))
        {
            throw new InvalidDataException($"the event {UserText.Quote(name)} in format {format} is unknown, and may need a newer version of Amsaa Scheduler");
        }

        try
        {
            Span<byte> room = data.Length <= MostOnStack ? stackalloc byte[Encoding.UTF8.GetByteCount(data)] : new byte[Encoding.UTF8.GetByteCount(data)];
            ReadOnlySpan<byte> utf8 = room[..Encoding.UTF8.GetBytes(data, room)];
            return type == typeof(DecisionMade) && DecisionReader.TryRead(utf8) is { } decision ? decision
                : JsonSerializer.Deserialize(utf8, type, Options) is PortfolioEvent fact && !HasNullItem(fact) ? fact
                : throw new JsonException("It is null, or lists a null.");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw new InvalidDataException($"the {name} event cannot be read: {UserText.Printable(error.Message)}", error);
        }
    }

    /// <summary>The serializer checks that fields are not null, but not the items of lists.</summary>
    private static bool HasNullItem(PortfolioEvent fact) => fact switch
    {
        DecisionMade made => HasNull(made.Start) || HasNull(made.Prices) || made.Alternatives.Any(other => other is null || HasNull(other.Start)),
        ProposalAccepted accepted => HasNull(accepted.Start),
        TaskCompleted completed => HasNull(completed.Inferred),
        _ => false,
    };

    private static bool HasNull(IReadOnlyList<object?> items) => items.Count > 0 && items.Any(item => item is null);

    private sealed class PortfolioConverter : JsonConverter<Portfolio>
    {
        public override Portfolio Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            PortfolioReadResult result = PortfolioReader.ReadStored(RawValue(ref reader));
            return result.Portfolio ?? throw new JsonException(result.Problems[0].ToString());
        }

        public override void Write(Utf8JsonWriter writer, Portfolio value, JsonSerializerOptions options) =>
            writer.WriteRawValue(PortfolioWriter.Write(value));

        /// <summary>Apart, so that the document's buffers are free again before the portfolio's reader needs as many.</summary>
        private static byte[] RawValue(ref Utf8JsonReader reader)
        {
            using JsonDocument document = JsonDocument.ParseValue(ref reader);
            return JsonMarshal.GetRawUtf8Value(document.RootElement).ToArray();
        }
    }
}
