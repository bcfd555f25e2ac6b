using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <param name="CurrentTask">Running or next. Null once the project has failed or succeeded.</param>
/// <param name="DeclinedBy">The labs that will not be asked to run the current task.</param>
public sealed record ProjectView(
    ProjectId Id,
    ProjectStatus Status,
    DateTimeOffset Release,
    TaskId? CurrentTask,
    decimal Profit,
    PinView? Pin,
    IReadOnlyList<LabId> DeclinedBy,
    IReadOnlyList<AttemptView> Attempts)
{
    public static ProjectView Of(PortfolioState state, ProjectState project)
    {
        ProjectId id = project.Project.Id;
        TaskId? task = project.CurrentTask?.Id;
        TaskPinned? pin = task is null ? null : state.PinOn(id);
        IEnumerable<LabId> declinedBy = state.Declines
            .Where(decline => decline.Project == id && decline.Task == task)
            .Select(decline => decline.Lab);
        return new ProjectView(
            id,
            Statuses.Of(state, project),
            state.ReleaseOf(project.Project),
            task,
            Books.ProfitOf(state, project).Amount,
            pin is null ? null : new PinView(pin.Task, pin.Lab, pin.ExpectedCost),
            [.. declinedBy],
            [.. project.Attempts.Select(attempt => AttemptView.Of(state, project, attempt))]);
    }
}

public sealed record PinView(TaskId Task, LabId? Lab, OverrideCost? ExpectedCost);
