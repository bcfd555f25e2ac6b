using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Values;

/// <summary>Turns a sheet's durations, times and dates into whole ticks. Each reading is null if it cannot be made.</summary>
internal sealed class TickReader
{
    private const string Duration = "a length of time, such as 6, 6 weeks or 3 months", Time = "a date such as 2027-03-04, or a time from the start such as 14 or 14 weeks";

    private readonly PipelineTable _table;
    private readonly NumberReader _numbers;
    private readonly DateReader _dates;
    private readonly ImportDiagnostics _findings;

    public TickReader(PipelineTable table, NumberReader numbers, ImportDiagnostics findings)
    {
        (_table, _numbers, _findings, _dates) = (table, numbers, findings, new DateReader(table, findings));
        Start = findings.Options.Start is { } day ? Midnight(day) : findings.Options.Revises?.Start;
        Tick = TickChoice.For(
            [.. table.CellsOf(ColumnMeaning.Duration, ColumnMeaning.Best, ColumnMeaning.Worst).Select(cell => LengthOf(cell, Duration)).OfType<CellDuration>()],
            [.. table.CellsOf(ColumnMeaning.FallsFrom, ColumnMeaning.ZeroAt, ColumnMeaning.Release).Where(cell => !_dates.TryRead(cell, out _)).Select(cell => LengthOf(cell, Time)).OfType<CellDuration>()],
            findings);
    }

    /// <summary>Null while it is an open question.</summary>
    public TimeSpan? Tick { get; }

    /// <summary>Null unless it was given, or a date that was read needed one.</summary>
    public DateTimeOffset? Start { get; private set; }

    public int? DurationOf(Cell cell)
    {
        if (TicksIn(cell, Duration) is not { } exact)
        {
            return null;
        }

        if (exact == 0)
        {
            return _findings.Refuse<int>(cell, "A task cannot take no time.", "Write at least 1.");
        }

        decimal whole = Math.Max(1, Nearest(exact));
        if (whole != exact)
        {
            _findings.Note("The duration was rounded to the nearest whole tick. A shorter tick (--tick) keeps more of it.", cell);
        }

        return Limited(cell, whole);
    }

    /// <summary>It rounds up, so that work never starts early.</summary>
    public int? ReleaseOf(Cell cell) => TicksTo(cell) is { } ticks ? Limited(cell, Math.Max(0, Math.Ceiling(ticks))) : null;

    /// <summary>Negative for a date before the start.</summary>
    public int? TimeOf(Cell cell) => TicksTo(cell) is { } ticks ? Limited(cell, Nearest(ticks)) : null;

    public int? ElapsedSince(Cell cell) => CellFaults.Report(cell, _findings) ? null
        : !_dates.TryRead(cell, out DateOnly? date) ? _findings.Refuse<int>(cell, $"{cell.Shown} is not a date.", "Write the day on which the task began, such as 2027-03-04.")
        : TicksTo(date) is not { } ticks ? null
        : ticks > 0 ? _findings.Refuse<int>(cell, Invariant($"The task is running, but {cell.Shown} is after the start, {Start:yyyy-MM-dd}."), "Correct the date, or give a later start (--start).")
        : Limited(cell, Math.Floor(-ticks));

    private static DateTimeOffset Midnight(DateOnly day) => new(day, TimeOnly.MinValue, TimeSpan.Zero);

    private static decimal Nearest(decimal ticks) => Math.Round(ticks, MidpointRounding.AwayFromZero);

    private decimal? TicksTo(Cell cell) => _dates.TryRead(cell, out DateOnly? date) ? TicksTo(date) : TicksIn(cell, Time);

    // As in a portfolio file, a date takes the start's time of day.
    private decimal? TicksTo(DateOnly? date)
    {
        if (date is null || Tick is not { } tick)
        {
            return null;
        }

        if (Start is null)
        {
            Start = Midnight(_findings.Options.Today);
            _findings.Note(Invariant($"The sheet has dates, which are counted from today, {Start:yyyy-MM-dd}. To begin on another day, give the start (--start)."));
        }

        DateTime start = _findings.Options.Start is null && _findings.Options.Revises?.TimeZone is { } zone ? TimeZones.ClockIn(zone, Start.Value) : Start.Value.UtcDateTime;
        return (decimal)(date.Value.DayNumber - DateOnly.FromDateTime(start).DayNumber) * TimeSpan.TicksPerDay / tick.Ticks;
    }

    private decimal? TicksIn(Cell cell, string expected) => LengthOf(cell, expected) is not var (_, count, unit) || Tick is not { } tick ? null
        : count < 0 ? _findings.Refuse<decimal>(cell, $"{cell.Shown} is negative.", $"Write {expected}.")
        : unit is { } length ? Math.Round(Math.Min(count, 1e12m) * length.Ticks / tick.Ticks, 9)
        : decimal.IsInteger(count) ? count
        : _findings.Refuse<decimal>(cell, $"{cell.Shown} is not a whole number of ticks.", "Round it, or name its unit in the cell or the heading, as in \"Duration (weeks)\".");

    private CellDuration? LengthOf(Cell cell, string expected) =>
        _numbers.Read(cell, expected, unit => unit with { Time = null } == default) is var (count, unit) ? new CellDuration(cell, count, unit.Time ?? _table.UnitAbove(cell).Time) : null;

    private int? Limited(Cell cell, decimal ticks) => Math.Abs(ticks) <= Limits.Ticks
        ? (int)ticks
        : _findings.Refuse<int>(cell, Invariant($"{cell.Shown} is over the limit of {Limits.Ticks:N0} ticks."), "Correct it, or use a longer tick (--tick).");
}
