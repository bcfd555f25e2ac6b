using System.CommandLine;
using Amsaa.Import;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli.Importing;

/// <summary>The options of <c>import</c> that say what a sheet does not, or settle what it leaves in doubt.</summary>
internal sealed class SheetOptions
{
    private readonly Option<string[]> _labs = NewOption.Repeatable(
        "--labs",
        "n|kind=n",
        "How many labs there are of each kind, or of one kind. Repeat it for others. [default: 1]");
    private readonly Option<string?> _tick = NewOption.Text(
        "--tick", "time", "The unit of time, such as 1w, which bare numbers count. [default: the sheet's unit, or 1d]");
    private readonly Option<string?> _start = NewOption.Text(
        "--start", "date", "Time 0, such as 2027-01-04. [default: today if the sheet has dates, and otherwise none]");
    private readonly Option<string?> _name =
        NewOption.Text("--name", "text", "The portfolio's name. [default: the file's]");
    private readonly Option<string?> _currency =
        NewOption.Text("--currency", "label", "A label for amounts, such as EUR.");
    private readonly Option<string?> _discount =
        NewOption.Text("--discount", "rate", "The discount rate a year, such as 10%. [default: 0%]");
    private readonly Option<bool> _approval =
        NewOption.Flag("--require-approval", "Make each decision a proposal for a planner to accept.");
    private readonly Option<string[]> _resources = NewOption.Repeatable(
        "--resource", "name=n", "How many units there are of a resource that the sheet uses. Repeat it for others.");
    private readonly Option<string[]> _columns = NewOption.Repeatable(
        "--column",
        "heading=meaning",
        $"What a column holds, by its heading or letter. Meanings: {string.Join(", ", ColumnMeanings.Names)}.");

    private readonly (QuestionTopic Topic, Option<string?> Option)[] _answers =
    [
        Named(QuestionTopic.Sheet, "Which sheet of a workbook to read."),
        Named(QuestionTopic.Encoding, "The code page of a text file that is not Unicode, such as windows-1250."),
        Chosen(QuestionTopic.DecimalMark, "Which mark is the decimal one in a number such as 1,250."),
        Chosen(QuestionTopic.Dates, "Whether the day or the month comes first in a date such as 03/04/2027."),
        Chosen(QuestionTopic.Times, "What a time such as 2031 is."),
        Chosen(QuestionTopic.Probabilities, "What a probability with no % sign is."),
        Chosen(QuestionTopic.Amounts, "What an amount counts when neither it nor its heading has a scale."),
        Chosen(QuestionTopic.Ptrs, "Which tasks the chance in a PTRS column covers."),
        Chosen(QuestionTopic.Npv, "Whether costs and risk have been taken out of an NPV column."),
    ];

    public IEnumerable<Option> All =>
    [
        _labs, _tick, _start, _name, _currency, _discount, _approval, _resources, _columns,
        .. _answers.Select(answer => answer.Option),
    ];

    /// <exception cref="BadInputException">A value is faulty.</exception>
    public ImportOptions Read(ParseResult parsed)
    {
        string[] labs = parsed.GetValue(_labs) ?? [];
        string[] labsByKind = [.. labs.Where(text => text.Contains('=', StringComparison.Ordinal))];
        string? labsOfEveryKind = labs.LastOrDefault(text => !labsByKind.Contains(text));
        string notCurrency = $"is not a label of up to {Limits.CurrencyLength} characters, such as EUR.";
        return new ImportOptions(DateOnly.FromDateTime(DateTime.UtcNow))
        {
            Labs = labsOfEveryKind is null ? null : ParseLabs(labsOfEveryKind),
            LabsOfKind = Pairs(_labs, labsByKind, ParseLabs),
            Tick = Value(_tick, SettingParser.Tick, $"is not a length of time from 1ms to 100y. {Durations.Advice}"),
            Start = Value(_start, SettingParser.Day, "is not a date such as 2027-01-04."),
            Name = Value(_name, text => string.IsNullOrWhiteSpace(text) ? null : text, "is blank."),
            Currency = Value(_currency, SettingParser.Currency, notCurrency),
            YearlyDiscount = Value(_discount, SettingParser.Rate, "is not a percentage from 0% to 100%, such as 10%."),
            RequireApproval = parsed.GetValue(_approval),
            Resources = Pairs(_resources, parsed.GetValue(_resources), ParseUnits),
            Columns = Pairs(_columns, parsed.GetValue(_columns), ParseMeaning),
            Answers = _answers
                .Select(answer => KeyValuePair.Create(answer.Topic, parsed.GetValue(answer.Option) ?? ""))
                .Where(answer => answer.Value.Length > 0)
                .ToImmutableDictionary(),
        };

        T? Value<T>(Option<string?> option, Func<string, T?> parse, string fault) => parsed.GetValue(option) is { } text
            ? parse(text) ?? throw new BadInputException(option.Name, text, fault)
            : default;
    }

    private static (QuestionTopic, Option<string?>) Named(QuestionTopic topic, string description) =>
        (topic, NewOption.Text(topic.Option, "name", description));

    private static (QuestionTopic, Option<string?>) Chosen(QuestionTopic topic, string description)
    {
        var option = new Option<string?>(topic.Option) { Description = description };
        option.AcceptOnlyFromAmong([.. topic.Choices.Select(choice => choice.Value)]);
        return (topic, option);
    }

    /// <summary>The last value for a name wins.</summary>
    private static ImmutableDictionary<string, T> Pairs<T>(Option option, string[]? texts, Func<string, T> parse)
    {
        Dictionary<string, T> pairs = [];
        foreach (string text in texts ?? [])
        {
            (string name, string value) = NewOption.SplitPair(option, text);
            pairs[name.Trim()] = parse(value);
        }

        return pairs.ToImmutableDictionary();
    }

    private int ParseLabs(string text) => ParseCount(_labs, text, 1, Limits.Labs);

    private int ParseUnits(string text) => ParseCount(_resources, text, 0, Limits.ResourceUnits);

    private static int ParseCount(Option option, string text, int least, int most) =>
        NewOption.ParseWhole(text, least, most)
        ?? throw new BadInputException(option.Name, text, NewOption.NotWhole(least, most));

    private ColumnMeaning ParseMeaning(string text) => ColumnMeanings.Named(text) ?? throw new BadInputException(
        _columns.Name, text, $"is not a meaning. {Suggestions.For(text, [.. ColumnMeanings.Names])}");
}
