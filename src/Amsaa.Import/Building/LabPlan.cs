using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>Makes the labs of each kind that the tasks need. A revision keeps the labs that it has.</summary>
internal sealed class LabPlan
{
    private readonly ValueReaders _readers;
    private readonly ImportDiagnostics _diagnostics;
    private readonly HashSet<string> _occupied = [];

    // The spelling to use for each kind, by its loose name.
    private readonly OrderedDictionary<string, string> _kinds = [];

    public LabPlan(ValueReaders readers)
    {
        _readers = readers;
        _diagnostics = readers.Diagnostics;
        List<Lab> labs = [.. _diagnostics.Options.Revises?.Labs ?? []];
        FindKinds(labs);
        NoteDoubtfulKinds();
        foreach (string kind in _kinds.Values.TakeWhile(_ => labs.Count <= Limits.Labs))
        {
            Resize(labs, kind);
        }

        Labs = [.. labs];
        if (labs.Count > Limits.Labs)
        {
            _diagnostics.Refuse(
                _diagnostics.Sheet,
                $"The labs are over the limit of {Limits.Labs}.",
                "Give fewer (--labs), or use fewer kinds.");
        }
    }

    public ImmutableArray<Lab> Labs { get; }

    public ImmutableArray<string> Kinds => [.. _kinds.Values.Take(Limits.Labs)];

    public string KindOf(PipelineRow[] task) => _readers.CommonValue(task, ColumnMeaning.LabKind, KindIn).Value ?? "";

    /// <summary>Gives a running task the first free lab of its kind.</summary>
    public string Occupy(string kind, Cell status)
    {
        foreach (Lab lab in Labs.Where(lab => lab.Kind == kind))
        {
            if (_occupied.Add(lab.Id.Value))
            {
                return lab.Id.Value;
            }
        }

        string ofKind = kind.Length == 0 ? "" : $" of the kind {Quote(kind)}";
        _diagnostics.Refuse(
            status,
            $"More tasks are running than there are labs{ofKind}.",
            "A lab runs one task at a time. Give more labs (--labs).");
        return "";
    }

    private string KindIn(Cell cell) => _kinds.GetValueOrDefault(WordMatching.LooseName(cell.Text), cell.Text);

    private bool IsNeeded(string kind) => _kinds.ContainsKey(WordMatching.LooseName(kind));

    /// <summary>A kind is spelt as an existing lab spells it, or else as it first appears in the sheet.</summary>
    private void FindKinds(List<Lab> existing)
    {
        IEnumerable<PipelineRow> taskRows = _readers.Table.Rows.Where(row => row.HasTask);
        foreach (IEnumerable<PipelineRow> task in taskRows.GroupBy(row => (row.Project, row.Task)))
        {
            Cell? given = task.Select(row => row[ColumnMeaning.LabKind]).FirstOrDefault(cell => cell.IsGiven);
            string kind = given?.Text ?? "";
            _kinds.TryAdd(WordMatching.LooseName(kind), kind);
        }

        foreach (Lab lab in existing.Where(lab => IsNeeded(lab.Kind)))
        {
            _kinds[WordMatching.LooseName(lab.Kind)] = lab.Kind;
        }
    }

    private void NoteDoubtfulKinds()
    {
        IEnumerable<string> unused = _diagnostics.Options.LabsOfKind.Keys.Where(kind => !IsNeeded(kind));
        foreach (string kind in unused.Order(StringComparer.Ordinal))
        {
            string which = kind.Length == 0 ? "no kind" : $"the kind {Quote(kind)}";
            _diagnostics.Note($"No task needs a lab of {which}, so the number given for those was not used.");
        }

        if (_kinds.Count > 1 && _kinds.ContainsKey(""))
        {
            _diagnostics.Note(
                "Some tasks name no kind of lab. They run only in labs of their own, which have no kind.");
        }
    }

    private int? GivenCount(string kind)
    {
        foreach ((string name, int count) in _diagnostics.Options.LabsOfKind)
        {
            if (WordMatching.LooseName(name) == WordMatching.LooseName(kind))
            {
                return count;
            }
        }

        return _diagnostics.Options.Labs;
    }

    private void Resize(List<Lab> labs, string kind)
    {
        int? given = GivenCount(kind);
        Lab[] existing = [.. labs.Where(lab => lab.Kind == kind)];
        if (given is null && existing is [])
        {
            _diagnostics.Note(_kinds.Count == 1
                ? "Nothing says how many labs there are, so there is one. Give their number (--labs)."
                : "Each kind of lab whose number is not given has one lab. Give their numbers (--labs).");
        }

        // One over the limit is enough to be refused.
        int count = Math.Min(given ?? Math.Max(existing.Length, 1), Limits.Labs + 1);
        labs.RemoveAll(existing.Skip(count).Contains);

        HashSet<string> taken = [.. labs.Select(lab => lab.Id.Value)];
        string prefix = kind.Length == 0 ? "lab" : kind;
        labs.AddRange(Enumerable.InfiniteSequence(1, 1)
            .Select(number => Invariant($"{prefix}-{number}"))
            .Where(id => !taken.Contains(id))
            .Take(count - existing.Length)
            .Select(id => new Lab(id, kind)));
    }
}
