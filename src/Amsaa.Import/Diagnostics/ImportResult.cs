using Amsaa.Import.Cells;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Diagnostics;

/// <summary>A valid portfolio, or else at least one problem or open question. Messages are safe to print.</summary>
/// <param name="Problems">In the order of the sheet.</param>
/// <param name="Questions">Open or answered, so that an answer can be changed.</param>
public sealed record ImportResult(
    Portfolio? Portfolio,
    ImmutableArray<SheetProblem> Problems,
    ImmutableArray<Question> Questions,
    SheetReading Reading)
{
    public IEnumerable<Question> OpenQuestions => Questions.Where(question => question.Answer is null);
}

/// <summary>How a sheet was read, as far as the reading got.</summary>
public sealed record SheetReading
{
    /// <summary>Null for a text file.</summary>
    public string? Sheet { get; init; }

    /// <summary>Null for a workbook, as is the separator.</summary>
    public string? Encoding { get; init; }

    public string? Separator { get; init; }

    public int? HeaderRow { get; init; }

    public ImmutableArray<ColumnReading> Columns { get; init; } = [];

    /// <summary>Empty rows are not listed.</summary>
    public ImmutableArray<SkippedRow> SkippedRows { get; init; } = [];

    public ImmutableArray<string> Notes { get; init; } = [];

    /// <summary>The one that the amounts are marked with. The portfolio has it only if the options give it.</summary>
    public string? Currency { get; init; }

    /// <summary>Those that the tasks need. Empty text stands for no particular kind.</summary>
    public ImmutableArray<string> LabKinds { get; init; } = [];

    /// <summary>Those that the tasks use, whether or not it is known how many units there are.</summary>
    public ImmutableArray<string> Resources { get; init; } = [];
}

/// <param name="Example">Its first value.</param>
public sealed record ColumnReading(string Letter, string Heading, ColumnMeaning Meaning, string Example);

public sealed record SkippedRow(int Row, string Reason, string Text);
