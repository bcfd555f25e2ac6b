using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Which lab of its kind a project's next task goes to. To the planners they are all alike.</summary>
public static class LabChoice
{
    /// <summary>False for a lab that has declined the task, and for all but the one that a pin names.</summary>
    public static bool Allows(PortfolioState state, ProjectState project, LabId lab)
    {
        if (PinnedLab(state, project) is { } pinned && pinned != lab)
        {
            return false;
        }

        return !state.Declines.Contains(new PossibleStart(project.Project.Id, project.CurrentTask?.Id ?? "", lab));
    }

    /// <summary>Null unless the project's next task fits now.</summary>
    public static LabId? Pick(PortfolioState state, ProjectState project, FreeCapacity free) =>
        project.CurrentTask is { } task && free.HasResourcesFor(task)
            ? Best(state, project, free.LabsFor(task), preferred: null)
            : null;

    /// <summary>A pin or a decline keeps the project's next task from some lab.</summary>
    internal static bool IsRestricted(PortfolioState state, ProjectState project) =>
        PinnedLab(state, project) is not null
        || state.Declines.Exists(decline =>
            decline.Project == project.Project.Id && decline.Task == project.CurrentTask?.Id);

    /// <summary>
    /// Moves a planner's starts to labs that will take them. The task with the fewest labs to choose from goes first,
    /// and one that is left with none does not start. The starts keep their order.
    /// </summary>
    internal static List<PossibleStart> Assign(
        PortfolioState state, IReadOnlyList<(ProjectState Project, LabId Lab)> planned, FreeCapacity free)
    {
        var starts = new SortedList<int, PossibleStart>();
        foreach (int index in Enumerable.Range(0, planned.Count).OrderBy(index => Choices(planned[index].Project)))
        {
            (ProjectState project, LabId preferred) = planned[index];
            if (project.CurrentTask is { } task && Best(state, project, free.LabsFor(task), preferred) is { } lab)
            {
                free.Take(task, lab);
                starts.Add(index, new PossibleStart(project.Project.Id, task.Id, lab));
            }
        }

        return [.. starts.Values];

        int Choices(ProjectState project)
        {
            if (project.CurrentTask is { } task && IsRestricted(state, project))
            {
                return free.LabsFor(task).Count(lab => Allows(state, project, lab));
            }

            // A task that was just withdrawn has one lab to avoid, so it goes before those that have none.
            return WithdrawnFrom(project) is null ? int.MaxValue : int.MaxValue - 1;
        }
    }

    /// <summary>A lab whose command for the task was just withdrawn comes last.</summary>
    private static LabId? Best(PortfolioState state, ProjectState project, IEnumerable<LabId> labs, LabId? preferred) =>
        labs.Where(lab => Allows(state, project, lab)).MinBy(lab => (lab == WithdrawnFrom(project), lab != preferred));

    private static LabId? PinnedLab(PortfolioState state, ProjectState project) =>
        state.PinOn(project.Project.Id) is { } pin && pin.Task == project.CurrentTask?.Id ? pin.Lab : null;

    private static LabId? WithdrawnFrom(ProjectState project) =>
        project.Attempts is [.., { End.Result: AttemptResult.Withdrawn } last] ? last.Lab : null;
}
