using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>The lines of one task, and how it stands.</summary>
/// <param name="Status">The cell that says so.</param>
/// <param name="Stage">Null when that cell was refused.</param>
internal sealed record TaskRows(PipelineRow[] Lines, Cell Status, TaskStage? Stage)
{
    public PipelineRow First => Lines[0];

    public bool HasEnded => Stage is TaskStage.Passed or TaskStage.Failed;
}

internal sealed class ProjectBuilder(ValueReaders readers, LabPlan labs, ResourcePlan resources)
{
    private readonly ImportDiagnostics _findings = readers.Findings;

    public Project? Build(PipelineRow[] lines)
    {
        PipelineRow[][] groups = InOrder([.. lines.Where(line => line.Task.Length > 0).GroupBy(line => line.Task).Select(group => group.ToArray())]);
        if (groups.Length is 0 or > Limits.TasksPerProject)
        {
            _findings.Refuse(
                groups is [] ? lines[0][ColumnMeaning.Task] : groups[Limits.TasksPerProject][0][ColumnMeaning.Task],
                groups is [] ? $"The project {Quote(lines[0].Project)} has no tasks." : $"The project's {groups.Length} tasks are over the limit of {Limits.TasksPerProject}.",
                groups is [] ? "Add them, or remove the row." : "Merge some.");
            return null;
        }

        Project? booked = _findings.Options.Booked.Contains(lines[0].Project) ? _findings.Options.Revises?.Projects.FirstOrDefault(old => old.Id == lines[0].Project) : null;
        TaskRows[] all = [.. groups.Select(group => booked is null ? StatusReader.Of(group, readers) : StatusReader.AtStartOf(booked, group, _findings))];
        decimal?[] chances = SuccessChances.Of(all, lines, readers);
        List<ProjectTask> tasks = [];
        foreach ((TaskRows task, decimal? chance) in all.Zip(chances))
        {
            var named = new ProjectTask(task.First.Task, labs.KindOf(task.Lines), resources.UsesOf(task.Lines), [], []);
            tasks.Add(task.Lines.All(line => line.IsOutcome) ? OutcomeRows.Fill(named, task.Lines, tasks.LastOrDefault(), readers) : SingleRowTask.Fill(named, task, chance, readers));
        }

        (Cell releaseCell, int? release) = readers.Shared(lines, ColumnMeaning.Release, readers.Clock.ReleaseOf);
        Project project = StatusReader.Apply(new Project(lines[0].Project, release ?? 0, [], [.. tasks]) { Running = booked?.Running }, all, labs, readers);
        if (release > 0 && (project.Done.Length > 0 || project.Running is not null))
        {
            _findings.Refuse(releaseCell, "The project has begun, so it cannot be released after the start.", "Leave this blank.");
        }

        return project with { Revenue = RevenueCurve.Of(project, lines, readers) };
    }

    private PipelineRow[][] InOrder(PipelineRow[][] tasks)
    {
        (PipelineRow[] Lines, (Cell Cell, int? Place) Order)[] numbered =
            [.. tasks.Select(task => (task, readers.Shared(task, ColumnMeaning.Order, cell => readers.Numbers.Whole(cell, "the task's place in its project, such as 2"))))];
        if (numbered.All(task => task.Order.Cell.IsVoid))
        {
            return tasks;
        }

        HashSet<int> taken = [];
        foreach ((_, (Cell cell, _)) in numbered.Where(task => task.Order.Cell.IsVoid || (task.Order.Place is { } place && !taken.Add(place))))
        {
            _findings.Refuse(cell, cell.IsVoid ? "It is blank, and other tasks of the project have a place." : $"Another task of the project is also number {cell.Shown}.", "A project's tasks run one after another: give each its own number.");
        }

        return [.. numbered.OrderBy(task => task.Order.Place).Select(task => task.Lines)];
    }
}
