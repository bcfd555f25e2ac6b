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
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan[] MonthWeekDay = [TimeSpan.FromDays(365.25 / 12), TimeSpan.FromDays(7), Day];

    /// <param name="times">The releases and revenue times that are not dates.</param>
    /// <returns>Null while it is an open question.</returns>
    public static TimeSpan? For(CellDuration[] durations, CellDuration[] times, ImportDiagnostics diagnostics)
    {
        CellDuration[] all = [.. durations, .. times];
        Cell? firstBare = all.FirstOrDefault(length => length is { Unit: null, Count: not 0 }).Cell;
        TimeSpan[] units = [.. all.Select(length => length.Unit).OfType<TimeSpan>().Distinct().Order()];
        TimeSpan? given = diagnostics.Options.Tick ?? diagnostics.Options.Revises?.Tick;
        if (firstBare is null)
        {
            return given ?? (units is [] ? Day : Fitting(units[0], durations));
        }

        if ((given ?? UnitOfBareNumbers(units, durations)) is not { } tick)
        {
            IEnumerable<string> offered = units.Append(Day).Distinct().Order().Select(Durations.Format);
            diagnostics.Ask(
                QuestionTopic.Tick,
                diagnostics.PlaceOf(firstBare),
                $"{firstBare.Quoted} has no unit, though other times have one. What does it count?",
                offered.Select(unit => new QuestionChoice(unit, $"Ticks of {unit}")));
            return null;
        }

        if (given is null || units.Any(unit => unit != tick))
        {
            diagnostics.Note(
                $"Times with no unit were read as ticks of {Durations.Format(tick)}. "
                + "If that is wrong, give the tick (--tick), or a unit in the heading.");
        }

        return tick;
    }

    /// <summary>Null when the sheet's other units leave it in doubt.</summary>
    private static TimeSpan? UnitOfBareNumbers(TimeSpan[] units, CellDuration[] durations) => units switch
    {
        [] or [{ TotalDays: 1 }] => Day,
        [var only] when durations.All(length => length.Unit is not null) => only,
        _ => null,
    };

    // With fractions of the unit, the next shorter one is used: 2.7 years would lose too much as 3.
    private static TimeSpan Fitting(TimeSpan unit, CellDuration[] durations)
    {
        bool hasFractions = durations.Any(length => length.Unit == unit && !decimal.IsInteger(length.Count));
        return hasFractions ? MonthWeekDay.FirstOrDefault(shorter => shorter < unit, unit) : unit;
    }
}
