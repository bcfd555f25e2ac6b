using System.Globalization;
using Amsaa.Import.Cells;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Files;

/// <summary>Streams the cells that a worksheet has. The size that it declares is never used.</summary>
internal sealed class WorksheetReader(StoredCells stored)
{
    private const int MostColumnLetters = 3;

    private readonly CellBudget _budget = new();
    private int _mergedRows;

    public List<SheetRow> Read(WorksheetPart part)
    {
        SortedList<int, SheetRow> rows = [];
        var row = new SheetRow(0, []);
        int column = -1;
        using var xml = OpenXmlReader.Create(part);
        while (xml.Read())
        {
            if (xml.IsStartElement && xml.ElementType == typeof(Xlsx.Row))
            {
                // Rows and cells need not give their places, and then follow the one before.
                int number = Attribute(xml, "r") is { } given ? int.Parse(given, CultureInfo.InvariantCulture) : row.Number + 1;
                (row, column) = (number > row.Number ? new SheetRow(number, []) { IsHidden = Attribute(xml, "hidden") is "1" or "true" } : throw new InvalidDataException("Its rows are out of order."), -1);
            }
            else if (xml.IsStartElement && xml.ElementType == typeof(Xlsx.Cell) && xml.LoadCurrentElement() is Xlsx.Cell element)
            {
                column = element.CellReference?.Value is { } address ? Locate(address).Column : column + 1;
                if (stored.Read(element, row.Number, column) is { IsBlank: false } cell)
                {
                    _budget.Add(row, cell);
                    rows.TryAdd(row.Number, row);
                }
            }
            else if (xml.IsStartElement && xml.ElementType == typeof(Xlsx.MergeCell) && Attribute(xml, "ref")?.Split(':') is [var from, var to])
            {
                FillDown(rows, Locate(from), Locate(to).Row);
            }
        }

        return [.. rows.Values];
    }

    private void FillDown(SortedList<int, SheetRow> rows, (int Row, int Column) first, int lastRow)
    {
        int top = rows.IndexOfKey(first.Row);
        if (top < 0 || rows.Values[top][first.Column] is not { IsBlank: false } shown)
        {
            return;
        }

        for (int index = top + 1; index < rows.Count && rows.Keys[index] <= lastRow; index++)
        {
            SheetRow row = ++_mergedRows <= SheetLimits.Cells ? rows.Values[index] : throw SheetLimits.Passed(SheetLimits.Cells, "merged cells");
            if (row[first.Column].IsBlank)
            {
                _budget.Add(row, shown with { Row = row.Number, IsMerged = true });
            }
        }
    }

    private static string? Attribute(OpenXmlReader xml, string name) => xml.Attributes.FirstOrDefault(attribute => attribute.LocalName == name).Value;

    private static (int Row, int Column) Locate(string address)
    {
        int letters = address.TakeWhile(char.IsAsciiLetterUpper).Count();
        return letters is > 0 and <= MostColumnLetters && int.TryParse(address.AsSpan(letters), CultureInfo.InvariantCulture, out int row)
            ? (row, address[..letters].Aggregate(0, (sum, letter) => (sum * 26) + letter - 'A' + 1) - 1)
            : throw new InvalidDataException($"{Quote(address)} is not a cell.");
    }
}
