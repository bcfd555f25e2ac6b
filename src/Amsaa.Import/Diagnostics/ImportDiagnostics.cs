using Amsaa.Import.Cells;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Diagnostics;

/// <summary>Collects what one import has to tell and to ask. Saying the same thing twice says it once.</summary>
internal sealed class ImportDiagnostics(ImportOptions options)
{
    private const int CellsNamed = 3;

    private readonly HashSet<SheetProblem> _problems = [];
    private readonly List<Question> _questions = [];
    private readonly OrderedDictionary<string, HashSet<(int Row, int Column)>> _notes = [];

    public ImportOptions Options => options;

    public SheetReading Reading { get; set; } = new();

    /// <summary>The row of headings, once it is found.</summary>
    public SheetRow? Header { get; set; }

    /// <summary>Reading stops here, so a sheet with a million faults is refused quickly.</summary>
    public bool IsFull => _problems.Count > Limits.ProblemsListed;

    public bool IsClear => _problems.Count == 0 && _questions.All(question => question.Answer is not null);

    public SheetPlace Sheet => new(Reading.Sheet);

    public SheetPlace PlaceOf(Cell cell) =>
        cell.Column < 0 ? Sheet with { Row = cell.Row } : new(Reading.Sheet, cell.Row, SheetPlace.LetterOf(cell.Column), Header is null ? null : Clip(Header[cell.Column].Text));

    public void Refuse(SheetPlace place, string cause, string fix)
    {
        if (!IsFull)
        {
            _problems.Add(new SheetProblem(place, cause, fix));
        }
    }

    public void Refuse(Cell cell, string cause, string fix) => Refuse(PlaceOf(cell), cause, fix);

    /// <summary>For a reading that gives null in place of a faulty value.</summary>
    public T? Refuse<T>(Cell cell, string cause, string fix)
        where T : struct
    {
        Refuse(cell, cause, fix);
        return null;
    }

    /// <summary>The answer that the options give. With none it is null, and the question is open.</summary>
    public string? Ask(QuestionTopic topic, SheetPlace place, string text, IEnumerable<QuestionChoice>? choices = null)
    {
        if (_questions.Find(asked => asked.Topic == topic && (topic != QuestionTopic.Column || asked.Text == text)) is not { } question)
        {
            ImmutableArray<QuestionChoice> offered = [.. choices ?? topic.Choices];
            string? given = options.Answers.GetValueOrDefault(topic);
            _questions.Add(question = new Question(topic, place, text, offered, offered.Any(choice => choice.Value == given) ? given : null));
        }

        return question.Answer;
    }

    /// <param name="cell">One that it concerns. The first few are named after the note.</param>
    public void Note(string text, Cell? cell = null)
    {
        _notes.TryAdd(text, []);
        if (cell is not null)
        {
            _notes[text].Add((cell.Row, cell.Column));
        }
    }

    public ImportResult Result(Portfolio? portfolio) => new(
        IsClear ? portfolio : null,
        [
            .. _problems.Take(Limits.ProblemsListed).OrderBy(problem => (problem.Place.Row, problem.Place.Column?.Length)).ThenBy(problem => problem.Place.Column, StringComparer.Ordinal),
            .. IsFull ? [new SheetProblem(Sheet, $"There are more problems than these {Limits.ProblemsListed}.", "Fix these, then import it again.")] : (SheetProblem[])[],
        ],
        [.. _questions],
        Reading with { Notes = [.. _notes.Select(note => note.Value.Count == 0 ? note.Key : $"{Name(note.Value)}: {note.Key}")] });

    private static string Name(HashSet<(int Row, int Column)> cells) =>
        string.Join(", ", cells.Order().Take(CellsNamed).Select(cell => Cell.AddressOf(cell.Row, cell.Column))) + (cells.Count > CellsNamed ? Invariant($" and {cells.Count - CellsNamed:N0} more") : "");
}
