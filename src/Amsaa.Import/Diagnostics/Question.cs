using Amsaa.Import.Cells;

namespace Amsaa.Import.Diagnostics;

/// <summary>Something that could mean two things, and that the rest of the sheet does not settle.</summary>
/// <param name="Place">The first place that it concerns.</param>
/// <param name="Answer">The value of the choice that was made. Null while the question is open.</param>
public sealed record Question(
    QuestionTopic Topic, SheetPlace Place, string Text, ImmutableArray<QuestionChoice> Choices, string? Answer);

public sealed record QuestionChoice(string Value, string Meaning);

/// <summary>What a question is about, with the command line's option that settles it.</summary>
/// <param name="Choices">Empty when they depend on the file.</param>
public sealed record QuestionTopic(string Option, params QuestionChoice[] Choices)
{
    public static readonly QuestionTopic Sheet = new("--sheet");
    public static readonly QuestionTopic Encoding = new("--encoding");
    public static readonly QuestionTopic Column = new("--column");
    public static readonly QuestionTopic Tick = new("--tick");

    public static readonly QuestionTopic DecimalMark = new(
        "--decimal",
        new("point", "A point marks decimals, as in 1,250.50"),
        new("comma", "A comma marks decimals, as in 1.250,50"));

    public static readonly QuestionTopic Dates = new(
        "--dates",
        new("dmy", "The day comes first: 03/04 is 3 April"),
        new("mdy", "The month comes first: 03/04 is 4 March"));

    public static readonly QuestionTopic Times = new(
        "--times",
        new("years", "They are calendar years, from 1 January"),
        new("ticks", "They count ticks from the start"));

    public static readonly QuestionTopic Probabilities = new(
        "--probabilities",
        new("percent", "All are percentages, so 1 is 1%"),
        new("fractions", "All are fractions, so 1 is 100%"));

    public static readonly QuestionTopic Amounts = new(
        "--amounts",
        new("units", "Whole units of money"),
        new("thousands", "Thousands"),
        new("millions", "Millions"),
        new("billions", "Billions"));

    public static readonly QuestionTopic Ptrs = new(
        "--ptrs",
        new("to-launch", "Cumulative: the chance of passing this task and all that follow"),
        new("from-start", "Cumulative: the chance of passing this task and all before it"),
        new("per-task", "The chance of passing this task alone"),
        new("whole-project", "One chance for the whole project, to be spread evenly over its tasks"));

    public static readonly QuestionTopic Npv = new(
        "--npv",
        new("net", "What success is worth after the tasks' costs, which are added back"),
        new("risk-adjusted", "The expected value after both costs and risk (eNPV, rNPV), which are taken back out"),
        new("gross", "What success is worth before the tasks' costs"));
}
