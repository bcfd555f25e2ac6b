using System.Globalization;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Core.Formats;

/// <summary>Rows of CSV in which no cell can run as a formula.</summary>
public static class Csv
{
    public static string Headings(IEnumerable<string> names) => string.Join(',', names) + "\r\n";

    public static string Row(IEnumerable<object?> values) => string.Join(',', values.Select(Cell)) + "\r\n";

    private static string? Cell(object? value) => (value is IId id ? id.Value : value) is string text
        ? $"\"{string.Join(';', UserText.Printable(text).Split(';').Select(Disarm)).Replace("\"", "\"\"", StringComparison.Ordinal)}\""
        : Convert.ToString(value, CultureInfo.InvariantCulture);

    // Also after a semicolon, where a spreadsheet in many locales starts a new cell.
    private static string Disarm(string text) => text.AsSpan().TrimStart().TrimStart('"').TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
}
