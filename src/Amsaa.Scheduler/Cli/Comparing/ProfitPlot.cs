using Amsaa.Planning.Statistics;
using Amsaa.Scheduler.Core.Text;
using static System.Net.WebUtility;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>One portfolio's expected profit against deadline, as SVG. Each planner has its own shape and dashes as well as colour.</summary>
internal sealed class ProfitPlot
{
    private const double Width = 960, Height = 330, Left = 130, Right = 790, Top = 14, Bottom = 278;

    // Planners stand a little apart at each deadline, so that equal results do not hide each other.
    private const double Apart = 13;

    private static readonly (string Colour, string Dashes, string Shape)[] Looks =
    [
        ("#0061a8", "none", "M-5,0a5,5 0 1,0 10,0a5,5 0 1,0 -10,0"),
        ("#c84e00", "8 4", "M-4.5,-4.5h9v9h-9z"),
        ("#00805c", "2 3", "M0,-6l6,10.5h-12z"),
        ("#a8478a", "10 3 2 3", "M0,-6.5l6,6.5l-6,6.5l-6,-6.5z"),
        ("#8a6d00", "4 4", "M0,6l6,-10.5h-12z"),
        ("#333a44", "14 4", "M-6,-4l2,-2l4,4l4,-4l2,2l-4,4l4,4l-2,2l-4,-4l-4,4l-2,-2l4,-4z"),
    ];

    private readonly PlannerResult[][] _planners;
    private readonly double[] _deadlines;
    private readonly double _step, _lowest, _highest;

    /// <param name="results">At least one has a run.</param>
    public ProfitPlot(PlannerResult[] results)
    {
        _planners = [.. results.GroupBy(result => result.Planner).Select(planner => planner.ToArray())];
        _deadlines = [.. results.Select(result => result.DeadlineMs).Distinct()];
        Interval[] profits = [.. results.Select(result => result.ProfitLessLuck).OfType<Interval>()];
        double low = profits.Min(profit => profit.Low ?? profit.Mean), high = profits.Max(profit => profit.High ?? profit.Mean);
        _step = RoundStep(Math.Max(Math.Max(high - low, Math.Abs(high) / 100), 0.05) / 6);
        (_lowest, _highest) = (Math.Floor((low / _step) - 0.1) * _step, Math.Ceiling((high / _step) + 0.1) * _step);
    }

    public string Draw() => string.Join('\n', (IEnumerable<string>)
    [
        $"""<svg viewBox="0 0 {Width} {Height}" role="img" aria-label="Expected profit against deadline. The table below has the figures.">""",
        .. Enumerable.Range(0, (int)Math.Round((_highest - _lowest) / _step) + 1).Select(line => GridLine(_lowest + (line * _step))),
        .. _deadlines.Select(deadline => Label(X(deadline), Bottom + 20, "middle", ComparisonTable.Deadline(deadline))),
        Label((Left + Right) / 2, Height - 10, "middle", "Deadline for each decision"),
        $"""<g transform="rotate(-90)">{Label(-(Top + Bottom) / 2, 14, "middle", "Expected profit")}</g>""",
        .. _planners.SelectMany(Series),
        "</svg>",
    ]);

    /// <summary>The least of 1, 2, 5, 10, 20 and so on that is no smaller.</summary>
    private static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    private static string Label(double x, double y, string anchor, string text) =>
        $"""<text x="{x:0.#}" y="{y:0.#}" text-anchor="{anchor}" fill="#1c2430">{HtmlEncode(text)}</text>""";

    private string GridLine(double profit) =>
        $"""<path d="M{Left},{Y(profit):0.#}H{Right}" stroke="#dde2e8"/>{Label(Left - 8, Y(profit) + 4, "end", NumberText.Money(profit))}""";

    private IEnumerable<string> Series(PlannerResult[] results, int number)
    {
        (string colour, string dashes, string shape) = Looks[number % Looks.Length];
        double aside = (number - ((_planners.Length - 1) / 2.0)) * Math.Min(Apart, (Right - Left) / _deadlines.Length / _planners.Length / 2);
        double keyY = Top + 10 + (24 * number);
        List<string> points = [];
        foreach (PlannerResult result in results)
        {
            if (result.ProfitLessLuck is { } profit)
            {
                double x = X(result.DeadlineMs) + aside;
                points.Add($"{x:0.#},{Y(profit.Mean):0.#}");
                yield return profit is { Low: { } low, High: { } high } ? $"""<path d="M{x - 3:0.#},{Y(low):0.#}h6h-3V{Y(high):0.#}h-3h6" fill="none" stroke="{colour}"/>""" : "";
                yield return Marker(x, Y(profit.Mean));
            }
        }

        yield return Line(string.Join(' ', points));
        yield return Line($"{Right + 16},{keyY} {Right + 64},{keyY}") + Marker(Right + 40, keyY) + Label(Right + 72, keyY + 4, "start", results[0].Planner);

        string Line(string through) => $"""<polyline points="{through}" fill="none" stroke="{colour}" stroke-width="1.6" stroke-dasharray="{dashes}"/>""";

        string Marker(double x, double y) => $"""<path transform="translate({x:0.#} {y:0.#})" d="{shape}" fill="{colour}"/>""";
    }

    /// <summary>Deadlines are evenly spaced, since they usually grow by factors and may be zero.</summary>
    private double X(double deadline) => Left + ((Right - Left) * (Array.IndexOf(_deadlines, deadline) + 0.5) / _deadlines.Length);

    private double Y(double profit) => Bottom - ((Bottom - Top) * (profit - _lowest) / (_highest - _lowest));
}
