using System.Globalization;
using System.Xml.Linq;
using Amsaa.Planning.Statistics;
using Amsaa.Scheduler.Cli.Comparing;

namespace Amsaa.Scheduler.Tests;

public sealed class ProfitPlotTests
{
    [Fact]
    public void It_names_every_planner_and_deadline_as_text_and_refers_to_nothing()
    {
        string svg = ProfitPlot.Draw(
        [
            Result("first", 0, Interval.Exactly(5)),
            Result("<b>&", 0, new Interval(7, null, null)),
            Result("first", 500, Interval.Exactly(5)),
            Result("<b>&", 500, null),
        ]);

        HashSet<string> labels = [.. XElement.Parse(svg).Descendants("text").Select(text => text.Value)];
        Assert.Superset(new HashSet<string> { "first", "<b>&", "0ms", "500ms", "Expected profit" }, labels);
        Assert.DoesNotMatch(@"<script|href|url\(| id=|https?:|NaN", svg);
    }

    [Fact]
    public void An_interval_is_a_bar_from_its_low_to_its_high_on_the_axis()
    {
        var svg = XElement.Parse(ProfitPlot.Draw([Result("only", 31, new Interval(200, 100, 300))]));

        double[][] lines = [.. svg.Descendants("polyline").Where(IsColoured).Select(Coordinates)];
        double[] bar = Assert.Single(lines, line => line is [var x1, var y1, var x2, var y2] && x1 == x2 && y1 != y2);
        Assert.Equal(HeightOfLabel("300"), Math.Min(bar[1], bar[3]), tolerance: 1);
        Assert.Equal(HeightOfLabel("100"), Math.Max(bar[1], bar[3]), tolerance: 1);

        static bool IsColoured(XElement line) => $"{line.Attribute("style")}".Contains("rgb(0,97,168)");

        static double[] Coordinates(XElement line) => Numbers(line.Attribute("points").Value);

        double HeightOfLabel(string amount)
        {
            XElement label = svg.Descendants("text").Single(text => text.Value == amount);
            return Numbers(label.Attribute("transform").Value.Split('(', ')')[1])[1];
        }
    }

    private static double[] Numbers(string list) =>
        [.. list.Split(' ', ',').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];

    private static PlannerResult Result(string planner, double deadlineMs, Interval? profit) =>
        new("p.json", "p", planner, deadlineMs, Runs: 2, profit?.Mean, profit, null, 0, 0, 0, null);
}
