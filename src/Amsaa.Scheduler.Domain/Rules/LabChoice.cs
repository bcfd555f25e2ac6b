using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Which lab of its kind a project's next task goes to. To the planners they are all alike.</summary>
public static class LabChoice
{
    /// <summary>False for a lab that has declined the task, and for all but the one that a pin names.</summary>
    public static bool Allows(PortfolioState state, ProjectState project, LabId lab) =>
        (PinOf(state, project)?.Lab ?? lab) == lab && !state.Declines.Contains(new PossibleStart(project.Project.Id, project.CurrentTask?.Id ?? "", lab));

    public static bool IsRestricted(PortfolioState state, ProjectState project) =>
        PinOf(state, project)?.Lab is not null || state.Declines.Exists(decline => (decline.Project, decline.Task) == (project.Project.Id, project.CurrentTask?.Id));

    /// <summary>The pin on the project's current task.</summary>
    public static TaskPinned? PinOf(PortfolioState state, ProjectState project) => state.PinOn(project.Project.Id) is { } pin && pin.Task == project.CurrentTask?.Id ? pin : null;

    /// <summary>Null unless the project's next task fits now.</summary>
    public static LabId? Pick(PortfolioState state, ProjectState project, FreeCapacity free) =>
        project.CurrentTask is { } task && free.HasResourcesFor(task) ? Best(state, project, free.LabsFor(task), preferred: null) : null;

    /// <summary>Moves a planner's starts to labs that will take them, the choosiest first. One that is left with none does not start.</summary>
    public static List<PossibleStart> Assign(PortfolioState state, IReadOnlyList<(ProjectState Project, LabId Lab)> planned, FreeCapacity free)
    {
        var starts = new SortedList<int, PossibleStart>();
        foreach ((int place, (ProjectState project, LabId preferred)) in planned.Index().OrderBy(entry => Breadth(entry.Item.Project)))
        {
            if (project.CurrentTask is { } task && Best(state, project, free.LabsFor(task), preferred) is { } lab)
            {
                free.Take(task, lab);
                starts.Add(place, new PossibleStart(project.Project.Id, task.Id, lab));
            }
        }

        return [.. starts.Values];

        int Breadth(ProjectState project) => project.CurrentTask is { } task && IsRestricted(state, project)
            ? free.LabsFor(task).Count(lab => Allows(state, project, lab))
            : int.MaxValue - (WithdrawnFrom(project) is null ? 0 : 1);
    }

    /// <summary>A lab whose command for the task was just withdrawn comes last.</summary>
    private static LabId? Best(PortfolioState state, ProjectState project, IEnumerable<LabId> labs, LabId? preferred) =>
        labs.Where(lab => Allows(state, project, lab)).MinBy(lab => (lab == WithdrawnFrom(project), lab != preferred));

    private static LabId? WithdrawnFrom(ProjectState project) => project.Attempts is [.., { End.Result: AttemptResult.Withdrawn } last] ? last.Lab : null;
}
