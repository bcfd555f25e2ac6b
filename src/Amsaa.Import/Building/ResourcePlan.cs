using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>The shared resources. One limits the plan only if its heading, the options or the revised portfolio say how many units there are.</summary>
internal sealed partial class ResourcePlan
{
    private readonly ValueReaders _readers;

    // For each line that has any, the amounts by resource. The text of a list's cell is cut down to the amount.
    private readonly Dictionary<int, List<(string Name, Cell Amount)>> _amounts = [];
    private readonly Dictionary<string, int> _indexes;

    public ResourcePlan(ValueReaders readers)
    {
        _readers = readers;
        (ImportDiagnostics findings, ImportOptions options) = (readers.Findings, readers.Findings.Options);
        (Column Column, string Name, int? Units)[] columns = [.. readers.Table.Columns.Where(column => column.Meaning == ColumnMeaning.Resource)
            .Select(column => ColumnHeading.ResourceOf(column.Top.Text) is ({ Length: > 0 } name, var units) ? (column, name, units) : (column, column.Letter, null))];
        foreach (PipelineRow line in readers.Table.Lines.TakeWhile(_ => !findings.IsFull))
        {
            _amounts[line.Row.Number] = [.. columns.Select(named => (named.Name, line.Row[named.Column.Index])).Where(use => !use.Item2.IsVoid), .. Listed(line[ColumnMeaning.Resources])];
        }

        Names = [.. columns.Select(named => named.Name).Concat(_amounts.Values.SelectMany(uses => uses).Select(use => use.Name)).Distinct(StringComparer.OrdinalIgnoreCase).Take(Limits.Resources + 1)];
        foreach (string unknown in options.Resources.Keys.Where(given => !Names.Any(name => WordMatching.Same(name, given))).Order(StringComparer.Ordinal))
        {
            findings.Note($"No column holds the resource {Quote(unknown)}, so the number given for it was not used.");
        }

        List<Resource> known = [];
        foreach (string name in Names)
        {
            Resource? old = options.Revises?.Resources.FirstOrDefault(resource => resource.Id.Equals(name, StringComparison.OrdinalIgnoreCase));
            int? units = options.Resources.Where(given => WordMatching.Same(given.Key, name)).Select(given => (int?)given.Value).FirstOrDefault()
                ?? columns.FirstOrDefault(named => named.Name == name).Units ?? old?.Capacity;
            if (units is null)
            {
                findings.Note($"{Quote(name)} was ignored and does not limit the plan, since nothing says how many there are. Give their number (--resource {Quote($"{name}=N")}).");
                continue;
            }

            known.Add(new Resource(old?.Id ?? name, units.Value));
        }

        if (Names.Length > Limits.Resources)
        {
            findings.Refuse(findings.Sheet, $"The resources are over the limit of {Limits.Resources}.", "Merge some.");
        }

        Resources = [.. known];
        _indexes = known.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index, StringComparer.OrdinalIgnoreCase);
    }

    public ImmutableArray<string> Names { get; }

    public ImmutableArray<Resource> Resources { get; }

    public ImmutableArray<ResourceUse> UsesOf(PipelineRow[] task) =>
    [
        .. task.SelectMany(line => _amounts.GetValueOrDefault(line.Row.Number, [])).Where(use => _indexes.ContainsKey(use.Name)).GroupBy(use => _indexes[use.Name], use => use.Amount)
            .Select(cells => new ResourceUse(cells.Key, _readers.Shared(cells, cell => AmountOf(cell, Resources[cells.Key])).Value ?? 0)),
    ];

    private int? AmountOf(Cell cell, Resource resource) => _readers.Numbers.Whole(cell, "a whole number of units, such as 2") is var amount && amount > resource.Capacity
        ? _readers.Findings.Refuse<int>(cell, Invariant($"The task can never start: it needs {amount} of {Quote(resource.Id)}, and there are {resource.Capacity}."), "Lower it, or give more (--resource).")
        : amount;

    private IEnumerable<(string Name, Cell Amount)> Listed(Cell cell)
    {
        if (cell.IsVoid || CellFaults.Report(cell, _readers.Findings))
        {
            yield break;
        }

        // A bare number counts the resource that the column is named for.
        string heading = _readers.Table.ColumnOf(ColumnMeaning.Resources)?.Top.Text is { Length: > 0 } text ? Clip(text) : "resources";
        foreach (string part in Between().Split(cell.Text, Limits.Resources).Where(part => part.Length > 0))
        {
            Match use = Use().Match(part.Length > SheetLimits.ValueLength ? "" : part);
            yield return use.Success
                ? (use.Groups["name"].Success ? use.Groups["name"].Value : heading, new Cell(cell.Row, cell.Column, use.Groups["amount"].Value))
                : (part, new Cell(cell.Row, cell.Column, "1"));
        }
    }

    [GeneratedRegex(@" ?(?:[;+|]|,(?![0-9])|(?<![0-9]),) ?")]
    private static partial Regex Between();

    [GeneratedRegex(@"^((?<amount>[0-9][0-9.,]*)(( ?[x×])? (?<name>.+))?|(?<name>.+?)( ?[:=×] ?| x ?| \(?)(?<amount>[0-9][0-9.,]*)\)?)$")]
    private static partial Regex Use();
}
