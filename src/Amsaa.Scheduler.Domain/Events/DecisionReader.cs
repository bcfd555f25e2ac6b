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

    private delegate T ItemReader<out T>(ref DecisionReader reader);

    /// <summary>Null unless the data has exactly the form that is written today.</summary>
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
        Expect(JsonTokenType.StartObject);
        return EndObject(new DecisionMade
        {
            PlannedOnVersion = Int64("plannedOnVersion"u8),
            PlannedFor = Instant("plannedFor"u8),
            Planner = Text("planner"u8),
            PlannerVersion = Int32("plannerVersion"u8),
            Release = OptionalText("release"u8),
            Settings = Settings(),
            Seed = UInt64("seed"u8),
            Work = Work(),
            ElapsedMs = OptionalNumber("elapsedMs"u8) ?? throw new JsonException(),
            Fallback = OptionalText("fallback"u8),
            Error = OptionalText("error"u8),
            Proposal = OptionalFlag("proposal"u8),
            Start = List("start"u8, static (ref reader) => reader.CommandedStart()),
            ExpectedProfit = OptionalNumber("expectedProfit"u8),
            StandardError = OptionalNumber("standardError"u8),
            UpperBound = OptionalNumber("upperBound"u8),
            ProvenOptimal = Flag("provenOptimal"u8),
            Alternatives = List("alternatives"u8, static (ref reader) => reader.Alternative()),
            Prices = List("prices"u8, static (ref reader) => reader.Price()),
        });
    }

    private DecisionSettings Settings()
    {
        StartObject("settings"u8);
        return EndObject(new DecisionSettings(
            Flag("neverStall"u8),
            Int32("threads"u8),
            Int64("memoryCapBytes"u8),
            OptionalNumber("deadlineMs"u8),
            OptionalInt32("scenarios"u8)));
    }

    private DecisionWork Work()
    {
        StartObject("work"u8);
        return EndObject(new DecisionWork(Int32("scenarios"u8), Int32("priceSteps"u8), Int32("proofs"u8)));
    }

    private RunnerUp Alternative() => new(
        List("start"u8, static (ref reader) => reader.PossibleStart()),
        Flag("tooCloseToCall"u8),
        OptionalNumber("givesUp"u8),
        OptionalNumber("standardError"u8));

    private RecordedPrice Price() => new(Text("kind"u8), Text("name"u8), OptionalNumber("perTick"u8));

    private CommandedStart CommandedStart() =>
        new(Id("commandId"u8, Interners.Commands), Project(), Task(), Lab(), OptionalFlag("pinned"u8));

    private PossibleStart PossibleStart() => new(Project(), Task(), Lab());

    private ProjectId Project() => Id("project"u8, Interners.Projects);

    private TaskId Task() => Id("task"u8, Interners.Tasks);

    private LabId Lab() => Id("lab"u8, Interners.Labs);

    private T Id<T>(ReadOnlySpan<byte> name, Interner<T> interner)
        where T : class
    {
        Enter(name);
        return Take(interner.Read(ref _json)) ?? throw new JsonException();
    }

    private List<T> List<T>(ReadOnlySpan<byte> name, ItemReader<T> readItem)
    {
        Enter(name);
        Expect(JsonTokenType.StartArray);
        List<T> items = [];
        while (_json.TokenType != JsonTokenType.EndArray)
        {
            Expect(JsonTokenType.StartObject);
            items.Add(EndObject(readItem(ref this)));
        }

        return Take(items);
    }

    private string Text(ReadOnlySpan<byte> name) => OptionalText(name) ?? throw new JsonException();

    private bool Flag(ReadOnlySpan<byte> name) => OptionalFlag(name) ?? throw new JsonException();

    private int Int32(ReadOnlySpan<byte> name) => OptionalInt32(name) ?? throw new JsonException();

    private long Int64(ReadOnlySpan<byte> name) => TryEnter(name) ? Take(_json.GetInt64()) : throw new JsonException();

    private ulong UInt64(ReadOnlySpan<byte> name) =>
        TryEnter(name) ? Take(_json.GetUInt64()) : throw new JsonException();

    private DateTimeOffset Instant(ReadOnlySpan<byte> name) =>
        TryEnter(name) ? Take(_json.GetDateTimeOffset()) : throw new JsonException();

    private string? OptionalText(ReadOnlySpan<byte> name) =>
        TryEnter(name) ? Take(Interners.Texts.Read(ref _json)) : null;

    private bool? OptionalFlag(ReadOnlySpan<byte> name) => TryEnter(name) ? Take(_json.GetBoolean()) : null;

    private int? OptionalInt32(ReadOnlySpan<byte> name) => TryEnter(name) ? Take(_json.GetInt32()) : null;

    private double? OptionalNumber(ReadOnlySpan<byte> name)
    {
        if (!TryEnter(name))
        {
            return null;
        }

        double number = _json.GetDouble();
        return double.IsFinite(number) ? Take(number) : throw new JsonException();
    }

    /// <summary>Moves to the field's value, if that field comes next.</summary>
    private bool TryEnter(ReadOnlySpan<byte> name) =>
        _json.TokenType == JsonTokenType.PropertyName && _json.ValueSpan.SequenceEqual(name) && _json.Read();

    private void Enter(ReadOnlySpan<byte> name)
    {
        if (!TryEnter(name))
        {
            throw new JsonException();
        }
    }

    private void StartObject(ReadOnlySpan<byte> name)
    {
        Enter(name);
        Expect(JsonTokenType.StartObject);
    }

    private T EndObject<T>(T value)
    {
        Expect(JsonTokenType.EndObject);
        return value;
    }

    /// <summary>Moves past a token, which must be of this type.</summary>
    private void Expect(JsonTokenType token)
    {
        if (_json.TokenType != token)
        {
            throw new JsonException();
        }

        _json.Read();
    }

    /// <summary>Moves past the value that was just read.</summary>
    private T Take<T>(T value)
    {
        _json.Read();
        return value;
    }
}
