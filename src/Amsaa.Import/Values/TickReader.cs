using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Values;

/// <summary>Turns a sheet's durations, times and dates into whole ticks, or into null where it cannot.</summary>
internal sealed class TickReader
{
    private const string ExpectedDuration = "a length of time, such as 6, 6 weeks or 3 months";
    private const string ExpectedTime = "a date such as 2027-03-04, or a time from the start such as 14 or 14 weeks";

    // Far over every limit, and small enough to multiply by any unit without overflow.
    private const decimal LargestCount = 1e12m;

    private readonly PipelineTable _table;
    private readonly NumberReader _numbers;
    private readonly DateReader _dates;
    private readonly ImportDiagnostics _diagnostics;

    public TickReader(PipelineTable table, NumberReader numbers, ImportDiagnostics diagnostics)
    {
        _table = table;
        _numbers = numbers;
        _diagnostics = diagnostics;
        _dates = new DateReader(table, diagnostics);
        Start = diagnostics.Options.Start is { } day ? Midnight(day) : diagnostics.Options.Revises?.Start;
        IEnumerable<Cell> durations = table.CellsOf(ColumnMeaning.Duration, ColumnMeaning.Best, ColumnMeaning.Worst);
        IEnumerable<Cell> times = table.CellsOf(ColumnMeaning.FallsFrom, ColumnMeaning.ZeroAt, ColumnMeaning.Release)
            .Where(cell => !_dates.TryRead(cell, out _));
        Tick = TickChoice.For(LengthsOf(durations, ExpectedDuration), LengthsOf(times, ExpectedTime), diagnostics);
    }

    /// <summary>Null while it is an open question.</summary>
    public TimeSpan? Tick { get; }

    /// <summary>Null unless it was given, or a date that was read needed one.</summary>
    public DateTimeOffset? Start { get; private set; }

    public int? DurationOf(Cell cell)
    {
        if (TicksIn(cell, ExpectedDuration) is not { } exact)
        {
            return null;
        }

        if (exact == 0)
        {
            return _diagnostics.Refuse<int>(cell, "A task cannot take no time.", "Write at least 1.");
        }

        decimal whole = Math.Max(1, Nearest(exact));
        if (whole != exact)
        {
            _diagnostics.Note(
                "The duration was rounded to the nearest whole tick. A shorter tick (--tick) keeps more of it.", cell);
        }

        return WithinLimit(cell, whole);
    }

    /// <summary>It rounds up, so that work never starts early.</summary>
    public int? ReleaseOf(Cell cell) =>
        TicksTo(cell) is { } ticks ? WithinLimit(cell, Math.Max(0, Math.Ceiling(ticks))) : null;

    /// <summary>Negative for a date before the start.</summary>
    public int? TimeOf(Cell cell) => TicksTo(cell) is { } ticks ? WithinLimit(cell, Nearest(ticks)) : null;

    public int? ElapsedSince(Cell cell)
    {
        if (_diagnostics.RefuseIfFaulty(cell))
        {
            return null;
        }

        if (!_dates.TryRead(cell, out DateOnly? date))
        {
            return _diagnostics.Refuse<int>(
                cell, $"{cell.Quoted} is not a date.", "Write the day on which the task began, such as 2027-03-04.");
        }

        if (TicksTo(date) is not { } ticks)
        {
            return null;
        }

        return ticks <= 0 ? WithinLimit(cell, Math.Floor(-ticks)) : _diagnostics.Refuse<int>(
            cell,
            Invariant($"The task is running, but {cell.Quoted} is after the start, {Start:yyyy-MM-dd}."),
            "Correct the date, or give a later start (--start).");
    }

    private static DateTimeOffset Midnight(DateOnly day) => new(day, TimeOnly.MinValue, TimeSpan.Zero);

    private static decimal Nearest(decimal ticks) => Math.Round(ticks, MidpointRounding.AwayFromZero);

    private decimal? TicksTo(Cell cell) =>
        _dates.TryRead(cell, out DateOnly? date) ? TicksTo(date) : TicksIn(cell, ExpectedTime);

    // As in a portfolio file, a date takes the start's time of day, so whole days lie between them.
    private decimal? TicksTo(DateOnly? date)
    {
        if (date is null || Tick is not { } tick)
        {
            return null;
        }

        decimal days = date.Value.DayNumber - StartDay().DayNumber;
        return days * TimeSpan.TicksPerDay / tick.Ticks;
    }

    /// <summary>Makes today the start, if there is none yet.</summary>
    private DateOnly StartDay()
    {
        ImportOptions options = _diagnostics.Options;
        if (Start is null)
        {
            Start = Midnight(options.Today);
            _diagnostics.Note(
                Invariant($"The sheet has dates, which are counted from today, {Start:yyyy-MM-dd}. ")
                + "To begin on another day, give the start (--start).");
        }

        string? zone = options.Start is null ? options.Revises?.TimeZone : null;
        return DateOnly.FromDateTime(zone is null ? Start.Value.UtcDateTime : TimeZones.LocalTimeIn(zone, Start.Value));
    }

    private decimal? TicksIn(Cell cell, string expected)
    {
        if (LengthOf(cell, expected) is not { } length || Tick is not { } tick)
        {
            return null;
        }

        if (length.Count < 0)
        {
            return _diagnostics.Refuse<decimal>(cell, $"{cell.Quoted} is negative.", $"Write {expected}.");
        }

        if (length.Unit is { } unit)
        {
            return Math.Round(Math.Min(length.Count, LargestCount) * unit.Ticks / tick.Ticks, 9);
        }

        return decimal.IsInteger(length.Count) ? length.Count : _diagnostics.Refuse<decimal>(
            cell,
            $"{cell.Quoted} is not a whole number of ticks.",
            "Round it, or name its unit in the cell or the heading, as in \"Duration (weeks)\".");
    }

    private CellDuration[] LengthsOf(IEnumerable<Cell> cells, string expected) =>
        [.. cells.Select(cell => LengthOf(cell, expected)).OfType<CellDuration>()];

    private CellDuration? LengthOf(Cell cell, string expected) =>
        _numbers.Read(cell, expected, unit => unit with { Time = null } == default) is { } quantity
            ? new CellDuration(cell, quantity.Value, quantity.Unit.Time ?? _table.UnitAbove(cell).Time)
            : null;

    private int? WithinLimit(Cell cell, decimal ticks) => Math.Abs(ticks) <= Limits.Ticks
        ? (int)ticks
        : _diagnostics.Refuse<int>(
            cell,
            Invariant($"{cell.Quoted} is over the limit of {Limits.Ticks:N0} ticks."),
            "Correct it, or use a longer tick (--tick).");
}
