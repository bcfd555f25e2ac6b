using System.CommandLine;
using System.Globalization;
using Amsaa.Import;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli.Importing;

/// <summary>The options of <c>import</c> that say what a sheet does not, or settle what it leaves in doubt.</summary>
internal sealed class SheetOptions
{
    private readonly Option<string[]> _labs = Several("--labs", "n|kind=n", "How many labs there are of each kind, or of one kind. Repeat it for others. [default: 1]");
    private readonly Option<string?> _tick = One("--tick", "time", "The unit of time, such as 1w, which bare numbers count. [default: the sheet's unit, or 1d]");
    private readonly Option<string?> _start = One("--start", "date", "Time 0, such as 2027-01-04. [default: today if the sheet has dates, and otherwise none]");
    private readonly Option<string?> _name = One("--name", "text", "The portfolio's name. [default: the file's]");
    private readonly Option<string?> _currency = One("--currency", "label", "A label for amounts, such as EUR.");
    private readonly Option<string?> _discount = One("--discount", "rate", "The discount rate a year, such as 10%. [default: 0%]");
    private readonly Option<bool> _approval = new("--require-approval") { Description = "Make each decision a proposal for a planner to accept." };
    private readonly Option<string[]> _resources = Several("--resource", "name=n", "How many units there are of a resource that the sheet uses. Repeat it for others.");
    private readonly Option<string[]> _columns = Several("--column", "heading=meaning", $"What a column holds, by its heading or letter. Meanings: {string.Join(", ", ColumnMeanings.Names)}.");

    private readonly (QuestionTopic Topic, Option<string?> Option)[] _answers =
    [
        (QuestionTopic.Sheet, One(QuestionTopic.Sheet.Option, "name", "Which sheet of a workbook to read.")),
        (QuestionTopic.Encoding, One(QuestionTopic.Encoding.Option, "name", "The code page of a text file that is not Unicode, such as windows-1250.")),
        Among(QuestionTopic.DecimalMark, "Which mark is the decimal one in a number such as 1,250."),
        Among(QuestionTopic.Dates, "Whether the day or the month comes first in a date such as 03/04/2027."),
        Among(QuestionTopic.Times, "What a time such as 2031 is."),
        Among(QuestionTopic.Probabilities, "What a probability with no % sign is."),
        Among(QuestionTopic.Amounts, "What an amount counts when neither it nor its heading has a scale."),
        Among(QuestionTopic.Ptrs, "Which tasks the chance in a PTRS column covers."),
        Among(QuestionTopic.Npv, "Whether costs and risk have been taken out of an NPV column."),
    ];

    public IEnumerable<Option> All => [_labs, _tick, _start, _name, _currency, _discount, _approval, _resources, _columns, .. _answers.Select(answer => answer.Option)];

    /// <exception cref="CommandException">A value is faulty.</exception>
    public ImportOptions Read(ParseResult parsed)
    {
        string[] labs = parsed.GetValue(_labs) ?? [];
        T? Given<T>(Option<string?> option, Func<string, T?> parse, string fault) => parsed.GetValue(option) is { } text ? parse(text) ?? throw Bad(option, text, fault) : default;
        return new ImportOptions(DateOnly.FromDateTime(DateTime.UtcNow))
        {
            Labs = labs.LastOrDefault(text => !text.Contains('=', StringComparison.Ordinal)) is { } plain ? Count(_labs, plain, 1, Limits.Labs) : null,
            LabsOfKind = Pairs(_labs, labs.Where(text => text.Contains('=', StringComparison.Ordinal)), text => Count(_labs, text, 1, Limits.Labs)),
            Tick = Given(_tick, SettingTexts.Tick, $"is not a length of time from 1ms to 100y. {Durations.Advice}"),
            Start = Given(_start, SettingTexts.Day, "is not a date such as 2027-01-04."),
            Name = Given(_name, text => string.IsNullOrWhiteSpace(text) ? null : text, "is blank."),
            Currency = Given(_currency, SettingTexts.Currency, $"is not a label of up to {Limits.CurrencyLength} characters, such as EUR."),
            YearlyDiscount = Given(_discount, SettingTexts.Rate, "is not a percentage from 0% to 100%, such as 10%."),
            RequireApproval = parsed.GetValue(_approval),
            Resources = Pairs(_resources, parsed.GetValue(_resources) ?? [], text => Count(_resources, text, 0, Limits.ResourceUnits)),
            Columns = Pairs(_columns, parsed.GetValue(_columns) ?? [], text => ColumnMeanings.Named(text) ?? throw Bad(_columns, text, $"is not a meaning. {Suggestions.For(text, [.. ColumnMeanings.Names])}")),
            Answers = _answers.Select(answer => KeyValuePair.Create(answer.Topic, parsed.GetValue(answer.Option) ?? "")).Where(answer => answer.Value.Length > 0).ToImmutableDictionary(),
        };
    }

    private static Option<string?> One(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    private static Option<string[]> Several(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    private static (QuestionTopic, Option<string?>) Among(QuestionTopic topic, string description)
    {
        Option<string?> option = new(topic.Option) { Description = description };
        option.AcceptOnlyFromAmong([.. topic.Choices.Select(choice => choice.Value)]);
        return (topic, option);
    }

    private static ImmutableDictionary<string, T> Pairs<T>(Option option, IEnumerable<string> texts, Func<string, T> parse) => texts.Aggregate(
        ImmutableDictionary<string, T>.Empty,
        (pairs, text) => text.LastIndexOf('=') is > 0 and var at ? pairs.SetItem(text[..at].Trim(), parse(text[(at + 1)..].Trim())) : throw Bad(option, text, $"must look like {option.HelpName}."));

    private static int Count(Option option, string text, int least, int most) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int count) && count >= least && count <= most ? count : throw Bad(option, text, $"is not a whole number from {least} to {most}.");

    private static CommandException Bad(Option option, string text, string fault) => new(ExitCode.BadInput, $"{option.Name} {UserText.Quote(text)} {fault}");
}
