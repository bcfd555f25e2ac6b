using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests.Twins;

/// <summary>The priced bound of a portfolio at its start, by recursion on the portfolio itself.</summary>
/// <param name="prices">By pool, then by tick.</param>
internal sealed class PlainPrices(Portfolio portfolio, double[][] prices)
{
    private readonly List<string> _kinds = [.. portfolio.Labs.Select(lab => lab.Kind).Distinct()];
    private readonly Dictionary<(Project, int, int, int), double> _ready = [];
    private readonly int _end = prices[0].Length;

    public double Bound() =>
        portfolio.Labs.Sum(lab => prices[_kinds.IndexOf(lab.Kind)].Sum())
        + portfolio.Resources.Select((resource, i) => resource.Capacity * prices[_kinds.Count + i].Sum()).Sum()
        + portfolio.Projects.Sum(project => Ready(project, 0, 0, Math.Min(_end, project.Release)));

    private double Ready(Project project, int number, int previous, int time)
    {
        if (number == project.Tasks.Length)
        {
            return project.RevenueAt(time) * portfolio.DiscountAt(time);
        }

        if (!_ready.TryGetValue((project, number, previous, time), out double value))
        {
            ProjectTask task = project.Tasks[number];
            double start = task.Outcomes.Select((outcome, i) =>
            {
                int end = Math.Min(_end, time + outcome.Duration);
                double later = outcome.Success ? Ready(project, number + 1, i, end) : 0;
                double cost = (double)outcome.Cost * portfolio.DiscountAt(time);
                return task.OddsAfter(previous)[i] * (later - cost - Rent(task, time, end));
            }).Sum();
            double wait = time < _end ? Ready(project, number, previous, time + 1) : 0;
            value = Math.Max(start, wait);
            _ready[(project, number, previous, time)] = value;
        }

        return value;
    }

    private double Rent(ProjectTask task, int start, int end) =>
        prices[_kinds.IndexOf(task.LabKind)][start..end].Sum()
        + task.Uses.Sum(use => use.Amount * prices[_kinds.Count + use.Resource][start..end].Sum());
}
