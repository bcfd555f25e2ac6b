using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>A portfolio at one moment, with the words to show it in. A page hands it down to its parts.</summary>
internal sealed record Snapshot(string Id, PortfolioState State, DateTimeOffset Now, PortfolioFormat Say)
{
    public static string LinkTo(string view, string portfolio) => $"/{view}?portfolio={Uri.EscapeDataString(portfolio)}";

    public string LinkTo(string view) => LinkTo(view, Id);

    /// <summary>Projects whose next task could start now, if there were room.</summary>
    public IEnumerable<ProjectState> Ready => State.ProjectsInOrder.Where(project => project is { IsOpen: true, Running: null } && State.ReleaseOf(project.Project) <= Now);
}
