using System.Globalization;
using Amsaa.Import.Cells;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Files;

/// <summary>Reads a worksheet a row at a time. The size that it declares is never used.</summary>
internal sealed class WorksheetReader(StoredCells stored)
{
    private const int MostColumnLetters = 3;

    private readonly CellBudget _budget = new();
    private int _mergedCells;

    public List<SheetRow> Read(WorksheetPart part)
    {
        SortedList<int, SheetRow> rows = [];
        int previous = 0;
        using var xml = OpenXmlReader.Create(part);
        while (xml.Read())
        {
            if (Load<Xlsx.Row>(xml) is { } element)
            {
                SheetRow row = ReadRow(element, previous);
                previous = row.Number;
                if (row.Cells.Count > 0)
                {
                    rows.Add(row.Number, row);
                }
            }
            else if (Load<Xlsx.MergeCell>(xml)?.Reference?.Value?.Split(':') is [var from, var to])
            {
                FillDown(rows, ParseAddress(from), ParseAddress(to).Row);
            }
        }

        return [.. rows.Values];
    }

    /// <summary>The element at the reader, if one of that type begins there.</summary>
    private static T? Load<T>(OpenXmlReader xml)
        where T : OpenXmlElement =>
        xml.IsStartElement && xml.ElementType == typeof(T) ? (T?)xml.LoadCurrentElement() : null;

    private static (int Row, int Column) ParseAddress(string address)
    {
        int letters = address.TakeWhile(char.IsAsciiLetterUpper).Count();
        bool hasRow = int.TryParse(address.AsSpan(letters), CultureInfo.InvariantCulture, out int row);
        if (!hasRow || letters is 0 or > MostColumnLetters)
        {
            throw new InvalidDataException($"{Quote(address)} is not a cell.");
        }

        int columnFromOne = address[..letters].Aggregate(0, (sum, letter) => (sum * 26) + letter - 'A' + 1);
        return (row, columnFromOne - 1);
    }

    // A row or a cell that does not give its place follows the one before.
    private SheetRow ReadRow(Xlsx.Row element, int previous)
    {
        string? given = element.RowIndex?.InnerText;
        int number = given is null ? previous + 1 : int.Parse(given, CultureInfo.InvariantCulture);
        if (number <= previous)
        {
            throw new InvalidDataException("Its rows are out of order.");
        }

        var row = new SheetRow(number, []) { IsHidden = element.Hidden?.InnerText is "1" or "true" };
        int column = -1;
        foreach (Xlsx.Cell saved in element.Elements<Xlsx.Cell>())
        {
            column = saved.CellReference?.Value is { } address ? ParseAddress(address).Column : column + 1;
            if (stored.Read(saved, number, column) is { IsBlank: false } cell)
            {
                _budget.Add(row, cell);
            }
        }

        return row;
    }

    /// <summary>Copies a merged cell's value to the rows below it that are not empty.</summary>
    private void FillDown(SortedList<int, SheetRow> rows, (int Row, int Column) first, int lastRow)
    {
        int top = rows.IndexOfKey(first.Row);
        if (top < 0 || rows.Values[top][first.Column] is not { IsBlank: false } merged)
        {
            return;
        }

        for (int index = top + 1; index < rows.Count && rows.Keys[index] <= lastRow; index++)
        {
            _mergedCells++;
            SheetLimits.Check(_mergedCells, SheetLimits.Cells, "merged cells");
            SheetRow row = rows.Values[index];
            if (row[first.Column].IsBlank)
            {
                _budget.Add(row, merged with { Row = row.Number, IsMerged = true });
            }
        }
    }
}
