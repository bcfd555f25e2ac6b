using System.Globalization;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>A Gantt chart's axis, on the portfolio's own clock. Positions are percentages of its width.</summary>
internal sealed class TimeAxis(DateTime from, DateTime to)
{
    private const int MostLabels = 9;
    private const double DaysPerMonth = 30.44;

    // A label any further right would run off the chart.
    private const double LastLabelPosition = 94;

    private static readonly int[] StepsInMonths = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1_200, 6_000, 24_000];

    private static readonly int[] StepsInSeconds =
        [1, 5, 15, 60, 300, 900, 3_600, 21_600, 86_400, 172_800, 604_800, 1_209_600];

    public double PositionOf(DateTime clock) => to > from ? Math.Round(100 * ((clock - from) / (to - from)), 2) : 0;

    /// <summary>At round dates, such as the starts of months or years.</summary>
    public IEnumerable<(double Position, string Text)> Labels()
    {
        (IEnumerable<DateTime> dates, string format) = RoundDates((to - from) / MostLabels);
        return dates
            .Select(date => (Position: PositionOf(date), Text: date.ToString(format, CultureInfo.InvariantCulture)))
            .Where(label => label.Position is >= 0 and < LastLabelPosition);
    }

    private static string FormatFor(TimeSpan step) => step switch
    {
        { TotalDays: >= 1 } => "d MMM",
        { TotalHours: >= 1 } => "d MMM, HH:mm",
        { TotalMinutes: >= 1 } => "HH:mm",
        _ => "HH:mm:ss",
    };

    private (IEnumerable<DateTime> Dates, string Format) RoundDates(TimeSpan leastStep)
    {
        foreach (int seconds in StepsInSeconds)
        {
            TimeSpan step = TimeSpan.FromSeconds(seconds);
            if (step >= leastStep)
            {
                return (Every(step), FormatFor(step));
            }
        }

        int months = StepsInMonths.FirstOrDefault(
            step => step * DaysPerMonth >= leastStep.TotalDays, defaultValue: StepsInMonths[^1]);
        return (EveryMonths(months), months >= 12 ? "yyyy" : "MMM yyyy");
    }

    // Steps count from the calendar's first day, which is a Monday, so weeks begin on Mondays.
    private IEnumerable<DateTime> Every(TimeSpan step)
    {
        long first = from.Ticks / step.Ticks;
        return Enumerable.Range(0, MostLabels + 2).Select(count => new DateTime((first + count) * step.Ticks));
    }

    private IEnumerable<DateTime> EveryMonths(int step)
    {
        int first = ((from.Year * 12) + from.Month - 1) / step;
        return Enumerable.Range(first, MostLabels + 2)
            .Select(count => (Year: count * step / 12, Month: (count * step % 12) + 1))
            .Where(date => date.Year is > 0 and < 10_000)
            .Select(date => new DateTime(date.Year, date.Month, 1));
    }
}
