using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Values;

/// <summary>A length of time in a cell.</summary>
/// <param name="Unit">From the cell or its heading. Null for a bare number, which counts ticks.</param>
internal readonly record struct CellDuration(Cell Cell, decimal Count, TimeSpan? Unit);

/// <summary>Chooses the tick from the units that a sheet uses, when none is given.</summary>
internal static class TickChoice
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1), Week = TimeSpan.FromDays(7), Month = TimeSpan.FromDays(365.25 / 12);

    /// <param name="times">The releases and revenue times that are not dates.</param>
    /// <returns>Null while it is an open question.</returns>
    public static TimeSpan? For(CellDuration[] durations, CellDuration[] times, ImportDiagnostics findings)
    {
        CellDuration[] all = [.. durations, .. times], bare = [.. all.Where(length => length is { Unit: null, Count: not 0 })];
        TimeSpan[] units = [.. all.Select(length => length.Unit).OfType<TimeSpan>().Distinct().Order()];
        TimeSpan? given = findings.Options.Tick ?? findings.Options.Revises?.Tick;
        TimeSpan? tick = given ?? (units is [] or [{ TotalDays: 1 }] ? Day
            : bare is [] ? Fitting(units[0], durations)
            : units is [var only] && durations.All(length => length.Unit is not null) ? only
            : null);
        if (tick is null)
        {
            findings.Ask(
                QuestionTopic.Tick,
                findings.PlaceOf(bare[0].Cell),
                $"{bare[0].Cell.Shown} has no unit, though other times have one. What does it count?",
                units.Append(Day).Distinct().Order().Select(unit => new QuestionChoice(Durations.Format(unit), $"Ticks of {Durations.Format(unit)}")));
        }
        else if (bare is not [] && (given is null || units.Any(unit => unit != tick)))
        {
            findings.Note($"Times with no unit were read as ticks of {Durations.Format(tick.Value)}. If that is wrong, give the tick (--tick), or a unit in the heading.");
        }

        return tick;
    }

    // 2.7 years would lose too much as 3.
    private static TimeSpan Fitting(TimeSpan unit, CellDuration[] durations) =>
        durations.All(length => length.Unit != unit || decimal.IsInteger(length.Count)) ? unit
        : unit > Month ? Month
        : unit > Week ? Week
        : unit > Day ? Day
        : unit;
}
