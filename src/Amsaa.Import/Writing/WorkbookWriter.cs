using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using Amsaa.Portfolios.Model;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Writing;

/// <param name="Rows">A cell is text, an <c>int</c>, a <c>decimal</c> amount, a <see cref="Percent"/>, a <see cref="DateTime"/> or null.</param>
public sealed record OutputSheet(string Name, string[] Headings, IReadOnlyList<object?[]> Rows);

internal readonly record struct Percent(decimal Fraction);

/// <summary>Writes tables as a workbook. It has no way to write a formula, and text stays text even when its cell is edited.</summary>
public static partial class WorkbookWriter
{
    public const string MediaType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    private const int LongestText = 32_000, NarrowestColumn = 10, WidestColumn = 100;

    public static byte[] Write(params OutputSheet[] pages)
    {
        using var file = new MemoryStream();
        using (var document = SpreadsheetDocument.Create(file, SpreadsheetDocumentType.Workbook))
        {
            WorkbookPart book = document.AddWorkbookPart();
            book.AddNewPart<WorkbookStylesPart>().Stylesheet = CellStyles.Stylesheet();
            var sheets = new Xlsx.Sheets();
            foreach ((int index, OutputSheet page) in pages.Index())
            {
                WorksheetPart part = book.AddNewPart<WorksheetPart>();
                part.Worksheet = WorksheetOf(page);
                sheets.Append(new Xlsx.Sheet { Name = page.Name, SheetId = (uint)index + 1, Id = book.GetIdOfPart(part) });
            }

            book.Workbook = new Xlsx.Workbook(new Xlsx.BookViews(new Xlsx.WorkbookView()), sheets);
        }

        return file.ToArray();
    }

    private static Xlsx.Worksheet WorksheetOf(OutputSheet page)
    {
        object?[][] rows = [[.. page.Headings], .. page.Rows];
        var frozen = new Xlsx.Pane { VerticalSplit = 1, TopLeftCell = "A2", ActivePane = Xlsx.PaneValues.BottomLeft, State = Xlsx.PaneStateValues.Frozen };
        return new Xlsx.Worksheet(
            new Xlsx.SheetViews(new Xlsx.SheetView(frozen) { WorkbookViewId = 0 }),
            new Xlsx.Columns(page.Headings.Select((_, column) => new Xlsx.Column
            {
                Min = (uint)column + 1,
                Max = (uint)column + 1,
                CustomWidth = true,
                Width = Math.Clamp(rows.Max(row => WidthOf(row.ElementAtOrDefault(column))) + 3, NarrowestColumn, WidestColumn),
            })),
            new Xlsx.SheetData(rows.Select((values, row) =>
                new Xlsx.Row(values.Index().Where(value => value.Item is not null).Select(value => CellOf(value.Item, row + 1, value.Index))) { RowIndex = (uint)row + 1 })));
    }

    private static int WidthOf(object? value) => value switch { string text => text.Length, DateTime => 16, decimal amount => Invariant($"{amount:N2}").Length, _ => 0 };

    private static Xlsx.Cell CellOf(object? value, int row, int column)
    {
        value = value is IId id ? id.Value : value;
        Xlsx.Cell cell = value switch
        {
            int whole => Number(whole, CellStyle.Plain),
            decimal amount => Number(amount, CellStyle.Amount),
            Percent percent => Number(percent.Fraction, CellStyle.Percent),

            // Spreadsheets have no dates before 1900, and disagree about its first two months.
            DateTime { Year: > 1900 } time => Number((decimal)time.ToOADate(), CellStyle.Time),
            DateTime time => Text(time.ToString("s", CultureInfo.InvariantCulture), CellStyle.Text),
            string text => Text(text, row == 1 ? CellStyle.Heading : CellStyle.Text),
            _ => throw new ArgumentException($"A cell cannot hold a {value?.GetType().Name}.", nameof(value)),
        };
        cell.CellReference = Cell.AddressOf(row, column);
        return cell;
    }

    private static Xlsx.Cell Number(decimal value, CellStyle style) => new() { CellValue = new Xlsx.CellValue(value), StyleIndex = (uint)style };

    private static Xlsx.Cell Text(string text, CellStyle style)
    {
        string shown = Printable(text);
        shown = NeedsEscape().Replace(shown.Length > LongestText ? shown[..LongestText] + "…" : shown, match => Invariant($"_x{(int)match.Value[0]:X4}_"));
        return new Xlsx.Cell(new Xlsx.InlineString(new Xlsx.Text(shown) { Space = SpaceProcessingModeValues.Preserve })) { DataType = Xlsx.CellValues.InlineString, StyleIndex = (uint)style };
    }

    // Text that looks like an escape, and what XML cannot hold.
    [GeneratedRegex(@"_(?=x[0-9A-Fa-f]{4}_)|[\uFFFE\uFFFF]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]")]
    private static partial Regex NeedsEscape();
}
