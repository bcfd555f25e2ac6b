using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Diagnostics;

/// <summary>What a sheet does not say, and the answers to what it leaves in doubt.</summary>
/// <param name="Today">The start of a sheet that has dates, when no other is given.</param>
public sealed record ImportOptions(DateOnly Today)
{
    /// <summary>The portfolio that the sheet revises. It supplies every setting that is not given here.</summary>
    public Portfolio? Revises { get; init; }

    /// <summary>Its projects that have work in the books. Labs report on those, so their status is not read.</summary>
    public ImmutableHashSet<string> Booked { get; init; } = [];

    public string? Name { get; init; }

    public TimeSpan? Tick { get; init; }

    public DateOnly? Start { get; init; }

    public string? Currency { get; init; }

    public bool? RequireApproval { get; init; }

    /// <summary>0.1 for 10% a year.</summary>
    public double? YearlyDiscount { get; init; }

    /// <summary>The number of labs of each kind that <see cref="LabsOfKind"/> leaves out.</summary>
    public int? Labs { get; init; }

    public ImmutableDictionary<string, int> LabsOfKind { get; init; } = [];

    /// <summary>The units that there are of each resource.</summary>
    public ImmutableDictionary<string, int> Resources { get; init; } = [];

    /// <summary>By a column's heading or its letter.</summary>
    public ImmutableDictionary<string, ColumnMeaning> Columns { get; init; } = [];

    public ImmutableDictionary<QuestionTopic, string> Answers { get; init; } = [];

    /// <param name="value">Of one of a question's choices.</param>
    public ImportOptions Answering(QuestionTopic topic, string value)
    {
        if (topic == QuestionTopic.Tick && Durations.TryParse(value, out TimeSpan tick))
        {
            return this with { Tick = tick };
        }

        if (topic == QuestionTopic.Column
            && value.Split('=') is [var letter, var name]
            && ColumnMeanings.Named(name) is { } meaning)
        {
            return this with { Columns = Columns.SetItem(letter, meaning) };
        }

        // Another sheet has other columns.
        ImportOptions answered = this with { Answers = Answers.SetItem(topic, value) };
        return topic == QuestionTopic.Sheet ? answered with { Columns = [] } : answered;
    }
}
