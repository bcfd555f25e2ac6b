using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>
/// Finds the resources that the tasks use. One is kept only if its heading, the options or the portfolio that is being
/// revised give its capacity.
/// </summary>
internal sealed partial class ResourcePlan
{
    private readonly ValueReaders _readers;
    private readonly ImportDiagnostics _diagnostics;
    private readonly ResourceColumn[] _columns;
    private readonly Dictionary<int, List<NamedAmount>> _amountsByRow = [];
    private readonly Dictionary<string, int> _indexByName = new(StringComparer.OrdinalIgnoreCase);

    public ResourcePlan(ValueReaders readers)
    {
        _readers = readers;
        _diagnostics = readers.Diagnostics;
        _columns = [.. readers.Table.Columns.Where(column => column.Meaning == ColumnMeaning.Resource).Select(Named)];
        foreach (PipelineRow row in readers.Table.Rows.TakeWhile(_ => !_diagnostics.IsFull))
        {
            _amountsByRow[row.Number] = [.. AmountsInColumns(row), .. AmountsInList(row[ColumnMeaning.Resources])];
        }

        IEnumerable<string> names = _columns.Select(column => column.Name)
            .Concat(_amountsByRow.Values.SelectMany(amounts => amounts).Select(amount => amount.Name))
            .Distinct(StringComparer.OrdinalIgnoreCase);
        Names = [.. names.Take(Limits.Resources + 1)];
        NoteUnusedCapacities();
        Resources = [.. Names.Select(WithCapacity).OfType<Resource>()];
        foreach ((int index, Resource resource) in Resources.Index())
        {
            _indexByName.Add(resource.Id, index);
        }

        if (Names.Length > Limits.Resources)
        {
            _diagnostics.Refuse(
                _diagnostics.Sheet, $"The resources are over the limit of {Limits.Resources}.", "Merge some.");
        }
    }

    /// <summary>Of every resource in the sheet, with or without a capacity.</summary>
    public ImmutableArray<string> Names { get; }

    public ImmutableArray<Resource> Resources { get; }

    public ImmutableArray<ResourceUse> UsesOf(PipelineRow[] task) =>
    [
        .. task.SelectMany(row => _amountsByRow.GetValueOrDefault(row.Number, []))
            .Where(amount => _indexByName.ContainsKey(amount.Name))
            .GroupBy(amount => _indexByName[amount.Name], amount => amount.Cell)
            .Select(cells => UseOf(cells.Key, cells)),
    ];

    private static ResourceColumn Named(Column column)
    {
        (string name, int? capacity) = ColumnHeading.ResourceOf(column.HeaderCell.Text);
        return name.Length > 0 ? new(column.Index, name, capacity) : new(column.Index, column.Letter, null);
    }

    private void NoteUnusedCapacities()
    {
        foreach (string given in _diagnostics.Options.Resources.Keys.Order(StringComparer.Ordinal))
        {
            if (!Names.Any(name => WordMatching.Same(name, given)))
            {
                _diagnostics.Note(
                    $"No column holds the resource {Quote(given)}, so the number given for it was not used.");
            }
        }
    }

    private Resource? WithCapacity(string name)
    {
        ImportOptions options = _diagnostics.Options;
        Resource? old = options.Revises?.Resources
            .FirstOrDefault(resource => resource.Id.Equals(name, StringComparison.OrdinalIgnoreCase));
        string? option = options.Resources.Keys.FirstOrDefault(given => WordMatching.Same(given, name));
        int? inHeading = _columns.FirstOrDefault(column => column.Name == name)?.Capacity;
        int? capacity = option is null ? inHeading ?? old?.Capacity : options.Resources[option];
        if (capacity is null)
        {
            _diagnostics.Note(
                $"{Quote(name)} was ignored and does not limit the plan, since nothing says how many there are. "
                + $"Give their number (--resource {Quote($"{name}=N")}).");
            return null;
        }

        return new Resource(old?.Id ?? name, capacity.Value);
    }

    private ResourceUse UseOf(int resource, IEnumerable<Cell> cells) =>
        new(resource, _readers.CommonValue(cells, cell => ReadAmount(cell, Resources[resource])).Value ?? 0);

    private int? ReadAmount(Cell cell, Resource resource)
    {
        int? amount = _readers.Numbers.Whole(cell, "a whole number of units, such as 2");
        if (amount > resource.Capacity)
        {
            return _diagnostics.Refuse<int>(
                cell,
                Invariant($"The task can never start: it needs {amount} of {Quote(resource.Id)}, ")
                + Invariant($"and there are {resource.Capacity}."),
                "Lower it, or give more (--resource).");
        }

        return amount;
    }

    private IEnumerable<NamedAmount> AmountsInColumns(PipelineRow row) => _columns
        .Select(column => new NamedAmount(column.Name, row.Source[column.Index]))
        .Where(amount => amount.Cell.IsGiven);

    /// <summary>Splits a list such as "2 staff; HPLC". An item with no number is one unit.</summary>
    private IEnumerable<NamedAmount> AmountsInList(Cell list)
    {
        if (!list.IsGiven || _diagnostics.RefuseIfFaulty(list))
        {
            yield break;
        }

        // An item with no name counts the resource that the column is named for.
        string? heading = _readers.Table.ColumnOf(ColumnMeaning.Resources)?.HeaderCell.Text;
        string defaultName = string.IsNullOrEmpty(heading) ? "resources" : Clip(heading);
        foreach (string item in ListSeparator().Split(list.Text, Limits.Resources).Where(item => item.Length > 0))
        {
            Match match = NameAndAmount().Match(item.Length > SheetLimits.ValueLength ? "" : item);
            if (!match.Success)
            {
                yield return new NamedAmount(item, new Cell(list.Row, list.Column, "1"));
                continue;
            }

            string name = match.Groups["name"].Success ? match.Groups["name"].Value : defaultName;
            yield return new NamedAmount(name, new Cell(list.Row, list.Column, match.Groups["amount"].Value));
        }
    }

    // A comma between digits is part of a number.
    [GeneratedRegex(@" ?(?:[;+|]|,(?![0-9])|(?<![0-9]),) ?")]
    private static partial Regex ListSeparator();

    // "2", "2 staff" or "2 x staff"; or else "staff: 2", "staff x2" or "staff (2)".
    [GeneratedRegex(
        @"^((?<amount>[0-9][0-9.,]*)(( ?[x×])? (?<name>.+))?"
        + @"|(?<name>.+?)( ?[:=×] ?| x ?| \(?)(?<amount>[0-9][0-9.,]*)\)?)$")]
    private static partial Regex NameAndAmount();

    private sealed record ResourceColumn(int Index, string Name, int? Capacity);

    /// <param name="Cell">Its text is the amount alone, even if it came from a list.</param>
    private readonly record struct NamedAmount(string Name, Cell Cell);
}
