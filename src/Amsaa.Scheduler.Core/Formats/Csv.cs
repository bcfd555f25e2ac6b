using System.Globalization;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using CsvHelper;

namespace Amsaa.Scheduler.Core.Formats;

/// <summary>Writes CSV in which all text is quoted, and no cell can run as a formula.</summary>
public sealed class Csv(TextWriter output) : IDisposable
{
    private readonly CsvWriter _writer = new(output, CultureInfo.InvariantCulture, leaveOpen: true);

    public static string Headings(IEnumerable<string> names) => TextOf(csv => csv.WriteHeadings(names));

    public static string Row(IEnumerable<object?> values) => TextOf(csv => csv.WriteRow(values));

    public void WriteHeadings(IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            _writer.WriteField(name);
        }

        _writer.NextRecord();
    }

    public void WriteRow(IEnumerable<object?> values)
    {
        foreach (object? value in values)
        {
            string? text = value is IId id ? id.Value : value as string;
            string? cell = text is null ? Convert.ToString(value, CultureInfo.InvariantCulture) : EscapeFormulas(text);
            _writer.WriteField(cell, shouldQuote: text is not null);
        }

        _writer.NextRecord();
    }

    public void Dispose() => _writer.Dispose();

    private static string TextOf(Action<Csv> write)
    {
        var text = new StringWriter();
        using (var csv = new Csv(text))
        {
            write(csv);
        }

        return text.ToString();
    }

    // CsvHelper's own guard misses a formula after a semicolon, where a spreadsheet in many locales starts a new cell.
    private static string EscapeFormulas(string text) =>
        string.Join(';', UserText.Printable(text).Split(';').Select(part => IsFormula(part) ? "'" + part : part));

    private static bool IsFormula(ReadOnlySpan<char> text) =>
        text.TrimStart().TrimStart('"').TrimStart() is ['=' or '+' or '-' or '@', ..];
}
