using System.Globalization;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;

namespace Amsaa.Import.Values;

/// <summary>
/// Reads the cells that may hold a date. The sheet's other dates settle whether <c>03/04/2027</c> is in March, or else
/// the user is asked.
/// </summary>
internal sealed class DateReader
{
    // Date serials for the years 2000 to 2099, from either epoch. No count of ticks is so large.
    private const decimal FirstSerial = 35_064;
    private const decimal LastSerial = 73_051;

    private readonly Dictionary<string, DateText?> _parsed = [];
    private readonly PipelineTable _table;
    private readonly ImportDiagnostics _diagnostics;
    private readonly FormatEvidence _dayFirst;
    private readonly HashSet<int> _columnsOfYearsOrDates;

    public DateReader(PipelineTable table, ImportDiagnostics diagnostics)
    {
        _table = table;
        _diagnostics = diagnostics;

        // Ignored columns count too, since the same person wrote their dates.
        IEnumerable<Cell> everyCell = table.Rows.SelectMany(row => row.Source.Cells);
        _dayFirst = new FormatEvidence(everyCell.Where(MayBeNumericDate), cell => Parse(cell.Text)?.ShowsDayFirst);
        _columnsOfYearsOrDates = table
            .CellsOf(ColumnMeaning.FallsFrom, ColumnMeaning.ZeroAt, ColumnMeaning.Release, ColumnMeaning.Started)
            .GroupBy(cell => cell.Column)
            .Where(column => column.All(cell => YearIn(cell) is not null || Parse(cell.Text) is not null))
            .Select(column => column.Key)
            .ToHashSet();
    }

    /// <summary>False when the cell holds no date, and so may hold a length of time.</summary>
    /// <param name="date">Null when a problem was reported, or a question is open.</param>
    public bool TryRead(Cell cell, out DateOnly? date)
    {
        date = null;
        if (Parse(cell.Text) is { } text)
        {
            date = DateOf(text, cell);
            return true;
        }

        if (SerialIn(cell) is { } serial)
        {
            _diagnostics.Note("The number was read as a spreadsheet's serial for a date.", cell);
            date = _table.Epoch.AddDays(serial);
            return true;
        }

        if (_columnsOfYearsOrDates.Contains(cell.Column) && YearIn(cell) is { } year)
        {
            string? answer = _diagnostics.Ask(
                QuestionTopic.Times,
                _diagnostics.PlaceOf(cell),
                $"{cell.Quoted} could be a year or a count of ticks. Which are such numbers?");
            date = answer == "years" ? new DateOnly(year, 1, 1) : null;
            return answer != "ticks";
        }

        return false;
    }

    private static bool MayBeNumericDate(Cell cell) =>
        cell.Number is null && cell.Text.Length >= "1/13/27".Length && char.IsAsciiDigit(cell.Text[0]);

    private static int? SerialIn(Cell cell)
    {
        string text = cell.Text.Replace(',', '.');
        bool isNumber =
            decimal.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal days);
        return isNumber && days is >= FirstSerial and < LastSerial ? (int)days : null;
    }

    private static int? YearIn(Cell cell)
    {
        bool isNumber = int.TryParse(cell.Text, NumberStyles.None, CultureInfo.InvariantCulture, out int year);
        return isNumber && year is >= 2015 and < 2100 ? year : null;
    }

    private DateOnly? DateOf(DateText text, Cell cell)
    {
        if (text is { DayFirst: { } dayFirst, MonthFirst: { } monthFirst } && dayFirst != monthFirst)
        {
            return Choose(cell, dayFirst, monthFirst);
        }

        return text.DayFirst ?? text.MonthFirst ?? _diagnostics.Refuse<DateOnly>(
            cell, $"{cell.Quoted} is not a day of the calendar.", "Write a date such as 2027-03-04.");
    }

    private DateOnly? Choose(Cell cell, DateOnly dayFirst, DateOnly monthFirst)
    {
        bool isAnswered = _diagnostics.Options.Answers.ContainsKey(QuestionTopic.Dates);
        if (!isAnswered && _dayFirst.For(cell) is (bool isDayFirst, Cell example))
        {
            string first = isDayFirst ? "day" : "month";
            _diagnostics.Note($"The {first} comes first, going by {example.Quoted} in {example.Address}.", cell);
            return isDayFirst ? dayFirst : monthFirst;
        }

        bool hasPoints = cell.Text.IndexOf('.', StringComparison.Ordinal) is 1 or 2;
        if (!isAnswered && _dayFirst.IsEmpty && hasPoints)
        {
            _diagnostics.Note("The day comes first, as it does wherever dates are written with points.", cell);
            return dayFirst;
        }

        string readings = Invariant($"{dayFirst:d MMMM yyyy} or {monthFirst:d MMMM yyyy}");
        string? answer = _diagnostics.Ask(
            QuestionTopic.Dates, _diagnostics.PlaceOf(cell), $"{cell.Quoted} could be {readings}. Which comes first?");
        return answer switch { null => null, "dmy" => dayFirst, _ => monthFirst };
    }

    private DateText? Parse(string text)
    {
        if (!_parsed.TryGetValue(text, out DateText? date))
        {
            date = DateText.Parse(text);
            _parsed.Add(text, date);
        }

        return date;
    }
}
