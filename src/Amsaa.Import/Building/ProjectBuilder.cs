using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>Makes a project from its rows.</summary>
internal sealed class ProjectBuilder(ValueReaders readers, LabPlan labs, ResourcePlan resources)
{
    private readonly ImportDiagnostics _diagnostics = readers.Diagnostics;
    private readonly StatusReader _statuses = new(readers, labs);
    private readonly SuccessChances _chances = new(readers);
    private readonly OutcomeRows _outcomeRows = new(readers);
    private readonly SingleRowTask _singleRow = new(readers);
    private readonly RevenueCurve _revenue = new(readers);

    public Project? Build(PipelineRow[] rows)
    {
        string id = rows[0].Project;
        PipelineRow[][] byTask = TasksInOrder(rows.Where(row => row.HasTask));
        if (!CheckTaskCount(byTask, rows[0]))
        {
            return null;
        }

        Project? booked = BookedProject(id);
        TaskRows[] taskRows =
            [.. byTask.Select(task => booked is null ? _statuses.Read(task) : _statuses.CopyFrom(booked, task))];
        ImmutableArray<ProjectTask> tasks = BuildTasks(taskRows, rows);
        (Cell releaseCell, int? release) = readers.CommonValue(rows, ColumnMeaning.Release, readers.Times.ReleaseOf);
        var project = new Project(id, release ?? 0, [], tasks) { Running = booked?.Running };
        project = _statuses.WithProgress(project, taskRows);
        if (release > 0 && (project.Done.Length > 0 || project.Running is not null))
        {
            _diagnostics.Refuse(
                releaseCell, "The project has begun, so it cannot be released after the start.", "Leave this blank.");
        }

        return project with { Revenue = _revenue.Of(project, rows) };
    }

    /// <summary>The project in the portfolio that is being revised, if it has work in the books.</summary>
    private Project? BookedProject(string id)
    {
        ImportOptions options = _diagnostics.Options;
        return options.Booked.Contains(id) ? options.Revises?.Projects.FirstOrDefault(old => old.Id == id) : null;
    }

    private bool CheckTaskCount(PipelineRow[][] tasks, PipelineRow first)
    {
        if (tasks is [])
        {
            _diagnostics.Refuse(
                first[ColumnMeaning.Task],
                $"The project {Quote(first.Project)} has no tasks.",
                "Add them, or remove the row.");
            return false;
        }

        if (tasks.Length > Limits.TasksPerProject)
        {
            _diagnostics.Refuse(
                tasks[Limits.TasksPerProject][0][ColumnMeaning.Task],
                $"The project's {tasks.Length} tasks are over the limit of {Limits.TasksPerProject}.",
                "Merge some.");
            return false;
        }

        return true;
    }

    private ImmutableArray<ProjectTask> BuildTasks(TaskRows[] taskRows, PipelineRow[] projectRows)
    {
        List<ProjectTask> tasks = [];
        foreach ((TaskRows task, decimal? chance) in taskRows.Zip(_chances.Of(taskRows, projectRows)))
        {
            var empty = new ProjectTask(task.First.Task, labs.KindOf(task.Rows), resources.UsesOf(task.Rows), [], []);
            tasks.Add(task.Rows.All(row => row.IsOutcome)
                ? _outcomeRows.Fill(empty, task.Rows, tasks.LastOrDefault())
                : _singleRow.Fill(empty, task, chance));
        }

        return [.. tasks];
    }

    private PipelineRow[][] TasksInOrder(IEnumerable<PipelineRow> rows)
    {
        PipelineRow[][] tasks = [.. rows.GroupBy(row => row.Task).Select(group => group.ToArray())];
        (Cell Cell, int? Place)[] order =
            [.. tasks.Select(task => readers.CommonValue(task, ColumnMeaning.Order, ReadPlace))];
        if (!order.Any(entry => entry.Cell.IsGiven))
        {
            return tasks;
        }

        const string Fix = "A project's tasks run one after another: give each its own number.";
        HashSet<int?> taken = [];
        foreach ((Cell cell, int? place) in order)
        {
            if (!cell.IsGiven)
            {
                _diagnostics.Refuse(cell, "It is blank, and other tasks of the project have a place.", Fix);
            }
            else if (place is not null && !taken.Add(place))
            {
                _diagnostics.Refuse(cell, $"Another task of the project is also number {cell.Quoted}.", Fix);
            }
        }

        return [.. tasks.Index().OrderBy(task => order[task.Index].Place).Select(task => task.Item)];
    }

    private int? ReadPlace(Cell cell) => readers.Numbers.Whole(cell, "the task's place in its project, such as 2");
}
