using System.Xml.Linq;
using Amsaa.Planning.Statistics;
using Amsaa.Scheduler.Core.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>One portfolio's expected profit against deadline, as SVG to go inside a page.</summary>
internal static class ProfitPlot
{
    private const int Width = 960;
    private const int Height = 330;

    // Each planner has its own dashes and marker as well as its colour, so that the plot reads in black and white.
    private static readonly (string Colour, LineStyle Dashes, MarkerType Marker)[] Styles =
    [
        ("#0061a8", LineStyle.Solid, MarkerType.Circle),
        ("#c84e00", LineStyle.Dash, MarkerType.Square),
        ("#00805c", LineStyle.Dot, MarkerType.Triangle),
        ("#a8478a", LineStyle.DashDot, MarkerType.Diamond),
        ("#8a6d00", LineStyle.LongDash, MarkerType.Star),
        ("#333a44", LineStyle.DashDotDot, MarkerType.Cross),
    ];

    /// <param name="results">At least one has a run.</param>
    public static string Draw(PlannerResult[] results)
    {
        // Deadlines are evenly spaced, since they usually grow by factors and may be zero.
        double[] deadlines = [.. results.Select(result => result.DeadlineMs).Distinct()];
        var deadlineAxis = new CategoryAxis
        {
            Title = "Deadline for each decision",
            AxisTitleDistance = 12,
            IsTickCentered = true,
        };
        deadlineAxis.Labels.AddRange(deadlines.Select(ComparisonTable.Deadline));
        Interval[] profits = [.. results.Select(result => result.ProfitLessLuck).OfType<Interval>()];
        var plot = new PlotModel
        {
            DefaultFont = "sans-serif",
            DefaultFontSize = 13,
            PlotAreaBorderColor = OxyColors.LightGray,
            Axes = { deadlineAxis, ProfitAxis(profits) },

            // The browser's font may be wider than the one that OxyPlot measures the legend in.
            Padding = new OxyThickness(8, 8, 32, 8),
        };
        plot.Legends.Add(
            new Legend { LegendPlacement = LegendPlacement.Outside, LegendSymbolLength = 48, LegendLineSpacing = 10 });

        IGrouping<string, PlannerResult>[] planners = [.. results.GroupBy(result => result.Planner)];
        foreach ((int number, IGrouping<string, PlannerResult> planner) in planners.Index())
        {
            // Planners stand a little apart at each deadline, so that equal results do not hide each other.
            double gap = Math.Min(0.02 * deadlines.Length, 0.5 / planners.Length);
            double offset = (number - ((planners.Length - 1) / 2.0)) * gap;
            AddPlanner(plot, number, planner, result => Array.IndexOf(deadlines, result.DeadlineMs) + offset);
        }

        return Inline(SvgExporter.ExportToString(plot, Width, Height, isDocument: false));
    }

    /// <summary>The range is set here because OxyPlot leaves error bars out of it.</summary>
    private static LinearAxis ProfitAxis(Interval[] profits)
    {
        double low = profits.Min(profit => profit.Low ?? profit.Mean);
        double high = profits.Max(profit => profit.High ?? profit.Mean);

        // Amounts are rounded, so a narrower range would have the same label on several lines.
        double leastMargin = Math.Max(Math.Abs(high) / 200, 0.03);
        double margin = Math.Max((high - low) / 10, leastMargin);
        return new LinearAxis
        {
            Title = "Expected profit",
            Minimum = low - margin,
            Maximum = high + margin,
            LabelFormatter = NumberText.Money,
            AxisTitleDistance = 16,
            IntervalLength = 45,
            MinorTickSize = 0,
            MajorGridlineStyle = LineStyle.Solid,
        };
    }

    private static void AddPlanner(
        PlotModel plot, int number, IGrouping<string, PlannerResult> planner, Func<PlannerResult, double> position)
    {
        (string hex, LineStyle dashes, MarkerType marker) = Styles[number % Styles.Length];
        var colour = OxyColor.Parse(hex);
        var intervals = new ScatterErrorSeries { ErrorBarColor = colour, MarkerType = MarkerType.None };
        var means = new LineSeries
        {
            Title = planner.Key,
            Color = colour,
            LineStyle = dashes,
            MarkerType = marker,
            MarkerSize = 4.5,
            MarkerFill = colour,
            MarkerStroke = colour,
        };
        foreach (PlannerResult result in planner)
        {
            if (result.ProfitLessLuck is { } profit)
            {
                // OxyPlot's error is the whole length of the bar.
                double length = (profit.High - profit.Low) ?? 0;
                means.Points.Add(new DataPoint(position(result), profit.Mean));
                intervals.Points.Add(new ScatterErrorPoint(position(result), profit.Mean, errorX: 0, errorY: length));
            }
        }

        plot.Series.Add(intervals);
        plot.Series.Add(means);
    }

    /// <summary>Makes it scale with the page, and drops clipping, whose ids would repeat in every plot.</summary>
    private static string Inline(string exported)
    {
        var svg = XElement.Parse(exported);
        foreach (XElement element in svg.DescendantsAndSelf())
        {
            element.Name = element.Name.LocalName;
        }

        svg.Descendants("clipPath").Remove();
        svg.Descendants().Attributes("clip-path").Remove();
        svg.ReplaceAttributes(
            new XAttribute("viewBox", $"0 0 {Width} {Height}"),
            new XAttribute("role", "img"),
            new XAttribute("aria-label", "Expected profit against deadline. The table below has the figures."));
        return svg.ToString();
    }
}
