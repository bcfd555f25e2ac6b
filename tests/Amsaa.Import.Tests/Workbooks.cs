using System.Globalization;
using System.IO.Compression;
using ClosedXML.Excel;

namespace Amsaa.Import.Tests;

/// <summary>Workbooks from another library than the one that reads them.</summary>
internal static class Workbooks
{
    public const string FirstSheet = "xl/worksheets/sheet1.xml";

    /// <summary>The clean sheet, with its numbers stored as numbers.</summary>
    public static byte[] Clean(Action<IXLWorksheet>? change = null)
    {
        using var book = new XLWorkbook();
        IXLWorksheet sheet = book.AddWorksheet("Plan");
        foreach ((int row, string line) in Sample.Text.TrimEnd().Split('\n').Index())
        {
            foreach ((int column, string text) in line.Split(',').Index())
            {
                bool isNumber = double.TryParse(text, CultureInfo.InvariantCulture, out double number);
                sheet.Cell(row + 1, column + 1).Value = isNumber ? number : text;
            }
        }

        change?.Invoke(sheet);
        using var file = new MemoryStream();
        book.SaveAs(file);
        return file.ToArray();
    }

    /// <summary>With the text of one part changed, or a part added.</summary>
    public static byte[] Edited(this byte[] workbook, string part, Func<string, string> change)
    {
        using var file = new MemoryStream();
        file.Write(workbook);
        using (var zip = new ZipArchive(file, ZipArchiveMode.Update, leaveOpen: true))
        {
            string text = "";
            if (zip.GetEntry(part) is { } old)
            {
                using (var reader = new StreamReader(old.Open()))
                {
                    text = reader.ReadToEnd();
                }

                old.Delete();
            }

            using var writer = new StreamWriter(zip.CreateEntry(part, CompressionLevel.Fastest).Open());
            writer.Write(change(text));
        }

        return file.ToArray();
    }

    public static byte[] Edited(this byte[] workbook, string part, string old, string replacement) =>
        workbook.Edited(part, text =>
        {
            Assert.Contains(old, text, StringComparison.Ordinal);
            return text.Replace(old, replacement, StringComparison.Ordinal);
        });
}
