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

/// <summary>The stored form of events. Stored names are fixed here, so that classes can be renamed.</summary>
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

    private static readonly FrozenDictionary<Type, string> Names =
        Types.ToFrozenDictionary(entry => entry.Value, entry => entry.Key);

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

    /// <exception cref="InvalidDataException">
    /// The event is unknown or malformed. Skipping it would give a false state.
    /// </exception>
    public static PortfolioEvent Read(string name, int format, string data)
    {
        if (format != Format || !Types.TryGetValue(name, out Type? type))
        {
            throw new InvalidDataException($"the event {UserText.Quote(name)} in format {format} is unknown, "
                + "and may need a newer version of Amsaa Scheduler");
        }

        try
        {
            int length = Encoding.UTF8.GetByteCount(data);
            Span<byte> utf8 = data.Length <= MostOnStack ? stackalloc byte[length] : new byte[length];
            Encoding.UTF8.GetBytes(data, utf8);
            return Deserialize(utf8, type);
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            string cause = UserText.Printable(error.Message);
            throw new InvalidDataException($"the {name} event cannot be read: {cause}", error);
        }
    }

    private static PortfolioEvent Deserialize(ReadOnlySpan<byte> utf8, Type type)
    {
        if (type == typeof(DecisionMade) && DecisionReader.TryRead(utf8) is { } decision)
        {
            return decision;
        }

        return JsonSerializer.Deserialize(utf8, type, Options) is PortfolioEvent fact && !HasNullItem(fact)
            ? fact
            : throw new JsonException("It is null, or lists a null.");
    }

    /// <summary>The serializer checks that fields are not null, but not the items of lists.</summary>
    private static bool HasNullItem(PortfolioEvent fact) => fact switch
    {
        DecisionMade decision => HasNull(decision.Start)
            || HasNull(decision.Prices)
            || decision.Alternatives.Any(alternative => alternative is null || HasNull(alternative.Start)),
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

        /// <summary>Copies the bytes out, so that the portfolio's reader can reuse the document's buffers.</summary>
        private static byte[] RawValue(ref Utf8JsonReader reader)
        {
            using JsonDocument document = JsonDocument.ParseValue(ref reader);
            return JsonMarshal.GetRawUtf8Value(document.RootElement).ToArray();
        }
    }
}
