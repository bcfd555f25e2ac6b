using System.Globalization;
using System.Text.RegularExpressions;
using Amsaa.Import.Cells;
using Amsaa.Portfolios.Model;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Xlsx = DocumentFormat.OpenXml.Spreadsheet;

namespace Amsaa.Import.Writing;

/// <summary>Writes tables as a workbook. It never writes a formula, and text stays text even when edited.</summary>
public static partial class WorkbookWriter
{
    public const string MediaType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    private const int LongestText = 32_000;
    private const int NarrowestColumn = 10;
    private const int WidestColumn = 100;

    public static byte[] Write(params OutputSheet[] tables)
    {
        using var file = new MemoryStream();
        using (var document = SpreadsheetDocument.Create(file, SpreadsheetDocumentType.Workbook))
        {
            WorkbookPart book = document.AddWorkbookPart();
            book.AddNewPart<WorkbookStylesPart>().Stylesheet = CellStyles.Stylesheet();
            var sheets = new Xlsx.Sheets();
            foreach ((int index, OutputSheet table) in tables.Index())
            {
                WorksheetPart part = book.AddNewPart<WorksheetPart>();
                part.Worksheet = WorksheetOf(table);
                string id = book.GetIdOfPart(part);
                sheets.Append(new Xlsx.Sheet { Name = table.Name, SheetId = (uint)index + 1, Id = id });
            }

            book.Workbook = new Xlsx.Workbook(new Xlsx.BookViews(new Xlsx.WorkbookView()), sheets);
        }

        return file.ToArray();
    }

    private static Xlsx.Worksheet WorksheetOf(OutputSheet table)
    {
        object?[][] rows = [[.. table.Headings], .. table.Rows];
        var frozenHeadings = new Xlsx.Pane
        {
            VerticalSplit = 1,
            TopLeftCell = "A2",
            ActivePane = Xlsx.PaneValues.BottomLeft,
            State = Xlsx.PaneStateValues.Frozen,
        };
        return new Xlsx.Worksheet(
            new Xlsx.SheetViews(new Xlsx.SheetView(frozenHeadings) { WorkbookViewId = 0 }),
            new Xlsx.Columns(table.Headings.Select((_, column) => ColumnOf(rows, column))),
            new Xlsx.SheetData(rows.Select((values, index) => RowOf(values, index + 1))));
    }

    private static Xlsx.Column ColumnOf(object?[][] rows, int column)
    {
        int widest = rows.Max(row => WidthOf(row.ElementAtOrDefault(column)));
        return new Xlsx.Column
        {
            Min = (uint)column + 1,
            Max = (uint)column + 1,
            CustomWidth = true,
            Width = Math.Clamp(widest + 3, NarrowestColumn, WidestColumn),
        };
    }

    private static int WidthOf(object? value) => value switch
    {
        string text => text.Length,
        IId id => id.Value.Length,
        DateTime => "yyyy-mm-dd hh:mm".Length,
        decimal amount => Invariant($"{amount:N2}").Length,
        _ => 0,
    };

    private static Xlsx.Row RowOf(object?[] values, int row)
    {
        IEnumerable<Xlsx.Cell> cells = values.Index()
            .Where(value => value.Item is not null)
            .Select(value => CellOf(value.Item, row, value.Index));
        return new Xlsx.Row(cells) { RowIndex = (uint)row };
    }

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

    private static Xlsx.Cell Number(decimal value, CellStyle style) =>
        new() { CellValue = new Xlsx.CellValue(value), StyleIndex = (uint)style };

    private static Xlsx.Cell Text(string text, CellStyle style)
    {
        string printable = Printable(text);
        string clipped = printable.Length > LongestText ? printable[..LongestText] + "…" : printable;
        string escaped = NeedsEscape().Replace(clipped, match => Invariant($"_x{(int)match.Value[0]:X4}_"));
        var content = new Xlsx.InlineString(new Xlsx.Text(escaped) { Space = SpaceProcessingModeValues.Preserve });
        return new Xlsx.Cell(content) { DataType = Xlsx.CellValues.InlineString, StyleIndex = (uint)style };
    }

    // Text that looks like an escape, and what XML cannot hold: two non-characters, and half a surrogate pair.
    [GeneratedRegex(
        @"_(?=x[0-9A-Fa-f]{4}_)|[\uFFFE\uFFFF]"
        + @"|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]")]
    private static partial Regex NeedsEscape();
}
