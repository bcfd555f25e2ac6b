using Amsaa.Import.Cells;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Diagnostics;

/// <summary>Collects the problems, questions and notes of one import. Each is kept once, however often added.</summary>
internal sealed class ImportDiagnostics(ImportOptions options)
{
    private const int MostCellsListed = 3;

    // A CSV file that was saved from a workbook has its errors as plain text.
    private static readonly HashSet<string> FormulaErrors =
        ["#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#BEZUG!", "#WERT!", "#NV"];

    private readonly HashSet<SheetProblem> _problems = [];
    private readonly List<Question> _questions = [];
    private readonly OrderedDictionary<string, HashSet<(int Row, int Column)>> _notes = [];

    public ImportOptions Options => options;

    public SheetReading Reading { get; set; } = new();

    /// <summary>The row of headings, once it is found.</summary>
    public SheetRow? Header { get; set; }

    /// <summary>Reading stops here, so a sheet with a million faults is refused quickly.</summary>
    public bool IsFull => _problems.Count > Limits.ProblemsListed;

    /// <summary>So far there is no problem and no open question.</summary>
    public bool CanBuild => _problems.Count == 0 && _questions.All(question => question.Answer is not null);

    public SheetPlace Sheet => new(Reading.Sheet);

    public SheetPlace PlaceOf(Cell cell)
    {
        if (!cell.HasColumn)
        {
            return Sheet with { Row = cell.Row };
        }

        string? heading = Header is null ? null : Clip(Header[cell.Column].Text);
        return new SheetPlace(Reading.Sheet, cell.Row, SheetPlace.LetterOf(cell.Column), heading);
    }

    public void Refuse(SheetPlace place, string cause, string fix)
    {
        if (!IsFull)
        {
            _problems.Add(new SheetProblem(place, cause, fix));
        }
    }

    public void Refuse(Cell cell, string cause, string fix) => Refuse(PlaceOf(cell), cause, fix);

    /// <summary>Returns null, for a reader to return in place of the faulty value.</summary>
    public T? Refuse<T>(Cell cell, string cause, string fix)
        where T : struct
    {
        Refuse(cell, cause, fix);
        return null;
    }

    /// <summary>Refuses a cell whose formula left no value, and returns whether it did.</summary>
    public bool RefuseIfFaulty(Cell cell)
    {
        string? fault = cell.Fault ?? (FormulaErrors.Contains(cell.Text) ? "is a formula's error" : null);
        if (fault is null)
        {
            return false;
        }

        Refuse(
            cell,
            $"{cell.Quoted} {fault}.",
            "Open the sheet in a spreadsheet program, see that the cell shows a value, and save it again.");
        return true;
    }

    /// <summary>Returns the answer that the options give, or null if they leave the question open.</summary>
    public string? Ask(QuestionTopic topic, SheetPlace place, string text, IEnumerable<QuestionChoice>? choices = null)
    {
        // A topic is asked about once, except that each clash of columns is a question of its own.
        bool IsSame(Question other) => other.Topic == topic && (topic != QuestionTopic.Column || other.Text == text);
        if (_questions.Find(IsSame) is { } asked)
        {
            return asked.Answer;
        }

        ImmutableArray<QuestionChoice> offered = [.. choices ?? topic.Choices];
        string? given = options.Answers.GetValueOrDefault(topic);
        string? answer = offered.Any(choice => choice.Value == given) ? given : null;
        _questions.Add(new Question(topic, place, text, offered, answer));
        return answer;
    }

    /// <param name="cell">A cell that it concerns. The note begins with the first few addresses.</param>
    public void Note(string text, Cell? cell = null)
    {
        _notes.TryAdd(text, []);
        if (cell is not null)
        {
            _notes[text].Add((cell.Row, cell.Column));
        }
    }

    public ImportResult Result(Portfolio? portfolio)
    {
        SheetReading reading = Reading with { Notes = [.. _notes.Select(note => WithAddresses(note.Key, note.Value))] };
        return new ImportResult(CanBuild ? portfolio : null, [.. ProblemsInSheetOrder()], [.. _questions], reading);
    }

    private static string WithAddresses(string note, HashSet<(int Row, int Column)> cells)
    {
        IEnumerable<string> first = cells.Order()
            .Take(MostCellsListed)
            .Select(cell => Cell.AddressOf(cell.Row, cell.Column));
        string more = cells.Count > MostCellsListed ? Invariant($" and {cells.Count - MostCellsListed:N0} more") : "";
        return cells.Count == 0 ? note : $"{string.Join(", ", first)}{more}: {note}";
    }

    private IEnumerable<SheetProblem> ProblemsInSheetOrder()
    {
        // Column Z comes before column AA.
        IEnumerable<SheetProblem> listed = _problems.Take(Limits.ProblemsListed)
            .OrderBy(problem => problem.Place.Row)
            .ThenBy(problem => problem.Place.Column?.Length)
            .ThenBy(problem => problem.Place.Column, StringComparer.Ordinal);
        var more = new SheetProblem(
            Sheet, $"There are more problems than these {Limits.ProblemsListed}.", "Fix these, then import it again.");
        return IsFull ? listed.Append(more) : listed;
    }
}
