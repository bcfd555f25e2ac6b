using System.Text.Json;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Domain.Events;

/// <summary>
/// Decisions are most of a log's bytes, and this reads them in a fraction of the serializer's time. It knows only the
/// fields that are written today, in their order, and leaves anything else to the serializer.
/// </summary>
internal ref struct DecisionReader
{
    private Utf8JsonReader _json;

    private DecisionReader(ReadOnlySpan<byte> data) => _json = new Utf8JsonReader(data);

    private delegate T Item<out T>(ref DecisionReader reader);

    /// <summary>Null unless the data is in just that form.</summary>
    public static DecisionMade? TryRead(ReadOnlySpan<byte> data)
    {
        try
        {
            var reader = new DecisionReader(data);
            reader._json.Read();
            return reader.Decision();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private DecisionMade Decision()
    {
        Pass(JsonTokenType.StartObject);
        return Close(new DecisionMade
        {
            PlannedOnVersion = Need("plannedOnVersion"u8) ? Take(_json.GetInt64()) : default,
            PlannedFor = Need("plannedFor"u8) ? Take(_json.GetDateTimeOffset()) : default,
            Planner = Text("planner"u8),
            PlannerVersion = Whole("plannerVersion"u8),
            Release = MaybeText("release"u8),
            Settings = Close(new DecisionSettings(
                Open("settings"u8) && Flag("neverStall"u8),
                Whole("threads"u8),
                Need("memoryCapBytes"u8) ? Take(_json.GetInt64()) : default,
                MaybeNumber("deadlineMs"u8),
                Has("scenarios"u8) ? Take(_json.GetInt32()) : null)),
            Seed = Need("seed"u8) ? Take(_json.GetUInt64()) : default,
            Work = Close(new DecisionWork(Open("work"u8) ? Whole("scenarios"u8) : default, Whole("priceSteps"u8), Whole("proofs"u8))),
            ElapsedMs = MaybeNumber("elapsedMs"u8) ?? throw new JsonException(),
            Fallback = MaybeText("fallback"u8),
            Error = MaybeText("error"u8),
            Proposal = MaybeFlag("proposal"u8),
            Start = List("start"u8, static (ref start) => start.CommandedStart()),
            ExpectedProfit = MaybeNumber("expectedProfit"u8),
            StandardError = MaybeNumber("standardError"u8),
            UpperBound = MaybeNumber("upperBound"u8),
            ProvenOptimal = Flag("provenOptimal"u8),
            Alternatives = List("alternatives"u8, static (ref other) => new RunnerUp(
                other.List("start"u8, static (ref start) => start.PossibleStart()),
                other.Flag("tooCloseToCall"u8),
                other.MaybeNumber("givesUp"u8),
                other.MaybeNumber("standardError"u8))),
            Prices = List("prices"u8, static (ref price) => new RecordedPrice(price.Text("kind"u8), price.Text("name"u8), price.MaybeNumber("perTick"u8))),
        });
    }

    private CommandedStart CommandedStart() =>
        new(Id("commandId"u8, Interners.Commands), Project(), Task(), Lab(), MaybeFlag("pinned"u8));

    private PossibleStart PossibleStart() => new(Project(), Task(), Lab());

    private ProjectId Project() => Id("project"u8, Interners.Projects);

    private TaskId Task() => Id("task"u8, Interners.Tasks);

    private LabId Lab() => Id("lab"u8, Interners.Labs);

    private T Id<T>(ReadOnlySpan<byte> name, Interner<T> interner)
        where T : class => (Need(name) ? Take(interner.Read(ref _json)) : null) ?? throw new JsonException();

    private List<T> List<T>(ReadOnlySpan<byte> name, Item<T> item)
    {
        Need(name);
        Pass(JsonTokenType.StartArray);
        List<T> items = [];
        while (_json.TokenType != JsonTokenType.EndArray)
        {
            Pass(JsonTokenType.StartObject);
            items.Add(Close(item(ref this)));
        }

        return Take(items);
    }

    private string Text(ReadOnlySpan<byte> name) => MaybeText(name) ?? throw new JsonException();

    private bool Flag(ReadOnlySpan<byte> name) => MaybeFlag(name) ?? throw new JsonException();

    private int Whole(ReadOnlySpan<byte> name) => Has(name) ? Take(_json.GetInt32()) : throw new JsonException();

    private string? MaybeText(ReadOnlySpan<byte> name) => Has(name) ? Take(Interners.Texts.Read(ref _json)) : null;

    private bool? MaybeFlag(ReadOnlySpan<byte> name) => Has(name) ? Take(_json.GetBoolean()) : null;

    private double? MaybeNumber(ReadOnlySpan<byte> name) => !Has(name) ? null : _json.GetDouble() is var number && double.IsFinite(number) ? Take(number) : throw new JsonException();

    /// <summary>Moves to the field's value, if it comes next.</summary>
    private bool Has(ReadOnlySpan<byte> name) => _json.TokenType == JsonTokenType.PropertyName && _json.ValueSpan.SequenceEqual(name) && _json.Read();

    private bool Need(ReadOnlySpan<byte> name) => Has(name) ? true : throw new JsonException();

    private bool Open(ReadOnlySpan<byte> name) => Need(name) && Pass(JsonTokenType.StartObject);

    private T Close<T>(T value) => _json.TokenType == JsonTokenType.EndObject ? Take(value) : throw new JsonException();

    private bool Pass(JsonTokenType token) => _json.TokenType == token ? _json.Read() : throw new JsonException();

    /// <summary>Moves past the value that was just read.</summary>
    private T Take<T>(T value)
    {
        _json.Read();
        return value;
    }
}
