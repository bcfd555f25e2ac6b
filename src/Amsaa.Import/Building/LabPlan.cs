using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>The labs: so many of each kind that the tasks need. A revision keeps the labs that it has, by name.</summary>
internal sealed class LabPlan
{
    private readonly ValueReaders _readers;
    private readonly HashSet<string> _occupied = [];

    // The first spelling of each kind, by its likeness.
    private readonly OrderedDictionary<string, string> _kinds = [];

    public LabPlan(ValueReaders readers)
    {
        _readers = readers;
        (ImportDiagnostics findings, ImportOptions options) = (readers.Findings, readers.Findings.Options);
        ImmutableArray<Lab> old = options.Revises?.Labs ?? [];
        foreach (IGrouping<(string, string), PipelineRow> task in readers.Table.Lines.Where(line => line.Task.Length > 0).GroupBy(line => (line.Project, line.Task)))
        {
            string kind = task.Select(line => line[ColumnMeaning.LabKind]).FirstOrDefault(cell => !cell.IsVoid)?.Text ?? "";
            _kinds.TryAdd(WordMatching.Likeness(kind), kind);
        }

        foreach (Lab lab in old.Where(lab => _kinds.ContainsKey(WordMatching.Likeness(lab.Kind))))
        {
            _kinds[WordMatching.Likeness(lab.Kind)] = lab.Kind;
        }

        foreach (string unknown in options.LabsOfKind.Keys.Where(kind => !_kinds.ContainsKey(WordMatching.Likeness(kind))).Order(StringComparer.Ordinal))
        {
            findings.Note($"No task needs a lab of {(unknown.Length == 0 ? "no kind" : $"the kind {Quote(unknown)}")}, so the number given for those was not used.");
        }

        if (_kinds.Count > 1 && _kinds.ContainsKey(""))
        {
            findings.Note("Some tasks name no kind of lab. They run only in labs of their own, which have no kind.");
        }

        List<Lab> labs = [.. old];
        foreach (string kind in _kinds.Values.TakeWhile(_ => labs.Count <= Limits.Labs))
        {
            Resize(labs, kind, options.LabsOfKind.Where(given => WordMatching.Likeness(given.Key) == WordMatching.Likeness(kind)).Select(given => (int?)given.Value).FirstOrDefault() ?? options.Labs);
        }

        Labs = [.. labs];
        if (labs.Count > Limits.Labs)
        {
            findings.Refuse(findings.Sheet, $"The labs are over the limit of {Limits.Labs}.", "Give fewer (--labs), or use fewer kinds.");
        }
    }

    public ImmutableArray<Lab> Labs { get; }

    public ImmutableArray<string> Kinds => [.. _kinds.Values.Take(Limits.Labs)];

    public string KindOf(PipelineRow[] task) => _readers.Shared(task, ColumnMeaning.LabKind, cell => _kinds.GetValueOrDefault(WordMatching.Likeness(cell.Text), cell.Text)).Value ?? "";

    /// <summary>Gives a running task the first lab of its kind that no other has.</summary>
    public string Occupy(string kind, Cell status)
    {
        if (Labs.FirstOrDefault(lab => lab.Kind == kind && _occupied.Add(lab.Id.Value)) is { } free)
        {
            return free.Id.Value;
        }

        _readers.Findings.Refuse(status, $"More tasks are running than there are labs{(kind.Length == 0 ? "" : $" of the kind {Quote(kind)}")}.", "A lab runs one task at a time. Give more labs (--labs).");
        return "";
    }

    private void Resize(List<Lab> labs, string kind, int? given)
    {
        Lab[] had = [.. labs.Where(lab => lab.Kind == kind)];
        if (given is null && had is [])
        {
            _readers.Findings.Note(_kinds.Count == 1
                ? "Nothing says how many labs there are, so there is one. Give their number (--labs)."
                : "Each kind of lab whose number is not given has one lab. Give their numbers (--labs).");
        }

        int count = Math.Min(given ?? Math.Max(had.Length, 1), Limits.Labs + 1);
        labs.RemoveAll(had.Skip(count).Contains);
        HashSet<string> taken = [.. labs.Select(lab => lab.Id.Value)];
        labs.AddRange(Enumerable.Range(1, int.MaxValue - 1).Select(number => Invariant($"{(kind.Length == 0 ? "lab" : kind)}-{number}")).Where(taken.Add).Take(count - had.Length).Select(id => new Lab(id, kind)));
    }
}
