using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>A portfolio at one moment, with its way of writing money and dates. Pages cascade it.</summary>
internal sealed record Snapshot(string Id, PortfolioState State, DateTimeOffset Now, PortfolioFormat Format)
{
    public ExpectedProfitView ExpectedProfit => ExpectedProfitView.Of(State, Format);

    /// <summary>Such as "2 of 3".</summary>
    public string LabsBusy => $"{State.Running.Count()} of {State.Portfolio.Labs.Length}";

    /// <summary>Such as "4 of 5".</summary>
    public string ProjectsOpen => $"{State.Projects.Values.Count(project => project.IsOpen)} of {State.Projects.Count}";

    /// <summary>Projects whose next task could start now, if there were room.</summary>
    public IEnumerable<ProjectState> Ready => State.ProjectsInOrder.Where(
        project => project is { IsOpen: true, Running: null } && State.ReleaseOf(project.Project) <= Now);

    public static string LinkTo(string page, string portfolio) =>
        $"/{page}?portfolio={Uri.EscapeDataString(portfolio)}";

    public string LinkTo(string page) => LinkTo(page, Id);
}
