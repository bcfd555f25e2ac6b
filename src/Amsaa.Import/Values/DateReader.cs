using System.Globalization;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;

namespace Amsaa.Import.Values;

/// <summary>Reads the cells that may hold a date. Whether <c>03/04/2027</c> is in March is settled by the sheet's other dates, or asked.</summary>
internal sealed class DateReader
{
    // The years 2000 to 2099. No count of ticks is so large.
    private const decimal FirstSerial = 35_064, LastSerial = 73_051;

    private readonly Dictionary<string, DateText?> _parsed = [];
    private readonly PipelineTable _table;
    private readonly ImportDiagnostics _findings;
    private readonly FormatEvidence _dayFirst;
    private readonly HashSet<int> _columnsOfYears;

    public DateReader(PipelineTable table, ImportDiagnostics findings)
    {
        (_table, _findings) = (table, findings);
        Cell[] cells = [.. table.CellsOf(ColumnMeaning.FallsFrom, ColumnMeaning.ZeroAt, ColumnMeaning.Release, ColumnMeaning.Started)];

        // The dates in an ignored column were written by the same hand.
        _dayFirst = new FormatEvidence(table.Lines.SelectMany(line => line.Row.Cells).Where(cell => char.IsAsciiDigit(cell.Text[0]) && cell.Number is null && cell.Text.Length >= "1/13/27".Length)
            .Select(cell => (cell, Parse(cell.Text)?.ShowsDayFirst)));
        _columnsOfYears = [.. cells.GroupBy(cell => cell.Column).Where(column => column.All(cell => YearIn(cell) is not null || Parse(cell.Text) is not null)).Select(column => column.Key)];
    }

    /// <summary>False when the cell holds no date, and so may hold a length of time.</summary>
    /// <param name="date">Null when a problem was reported, or a question is open.</param>
    public bool TryRead(Cell cell, out DateOnly? date)
    {
        date = null;
        if (Parse(cell.Text) is { } text)
        {
            date = text is { DayFirst: { } one, MonthFirst: { } other } && one != other ? Settle(cell, one, other)
                : text.DayFirst ?? text.MonthFirst ?? _findings.Refuse<DateOnly>(cell, $"{cell.Shown} is not a day of the calendar.", "Write a date such as 2027-03-04.");
            return true;
        }

        if (decimal.TryParse(cell.Text.Replace(',', '.'), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal serial) && serial is >= FirstSerial and < LastSerial)
        {
            _findings.Note("The number was read as a spreadsheet's serial for a date.", cell);
            date = _table.Epoch.AddDays((int)serial);
            return true;
        }

        if (_columnsOfYears.Contains(cell.Column) && YearIn(cell) is { } year)
        {
            string? answer = _findings.Ask(QuestionTopic.Times, _findings.PlaceOf(cell), $"{cell.Shown} could be a year or a count of ticks. Which are such numbers?");
            date = answer == "years" ? new DateOnly(year, 1, 1) : null;
            return answer != "ticks";
        }

        return false;
    }

    private static int? YearIn(Cell cell) => int.TryParse(cell.Text, NumberStyles.None, CultureInfo.InvariantCulture, out int year) && year is >= 2015 and < 2100 ? year : null;

    private DateOnly? Settle(Cell cell, DateOnly dayFirst, DateOnly monthFirst)
    {
        bool answered = _findings.Options.Answers.ContainsKey(QuestionTopic.Dates);
        if (!answered && _dayFirst.For(cell) is var (isDayFirst, witness))
        {
            _findings.Note($"The {(isDayFirst ? "day" : "month")} comes first, going by {witness.Shown} in {witness.Address}.", cell);
            return isDayFirst ? dayFirst : monthFirst;
        }

        if (!answered && _dayFirst.IsUnknown && cell.Text.IndexOf('.', StringComparison.Ordinal) is 1 or 2)
        {
            _findings.Note("The day comes first, as it does wherever dates are written with points.", cell);
            return dayFirst;
        }

        string doubt = Invariant($"{cell.Shown} could be {dayFirst:d MMMM yyyy} or {monthFirst:d MMMM yyyy}. Which comes first?");
        return _findings.Ask(QuestionTopic.Dates, _findings.PlaceOf(cell), doubt) switch { null => null, "dmy" => dayFirst, _ => monthFirst };
    }

    private DateText? Parse(string text) => _parsed.TryGetValue(text, out DateText? known) ? known : _parsed[text] = DateText.Parse(text);
}
