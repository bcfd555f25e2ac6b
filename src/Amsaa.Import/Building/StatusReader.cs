using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Building;

/// <summary>Reads the status column: what each project has done, and is doing.</summary>
internal sealed class StatusReader(ValueReaders readers, LabPlan labs)
{
    private readonly ImportDiagnostics _diagnostics = readers.Diagnostics;

    public TaskRows Read(PipelineRow[] task)
    {
        Cell status = readers.CommonValue(task, ColumnMeaning.Status, cell => WordMatching.Key(cell.Text)).Cell;
        TaskStage? stage = StageOf(status, task);
        if (stage is null && !_diagnostics.RefuseIfFaulty(status))
        {
            _diagnostics.Refuse(
                status,
                $"{status.Quoted} is not a task's status.",
                "Write planned, running, passed or failed. "
                + $"Or ignore the column (--column {SheetPlace.LetterOf(status.Column)}=ignore).");
        }

        return new TaskRows(task, status, stage);
    }

    /// <summary>
    /// Takes a task's status from the project as it was first defined, and not from the sheet. A running task counts as
    /// planned here, since <see cref="Project.Running"/> is copied whole.
    /// </summary>
    public TaskRows CopyFrom(Project booked, PipelineRow[] task)
    {
        Cell status = task[0][ColumnMeaning.Status];
        if (status.IsGiven)
        {
            _diagnostics.Note(
                "The status was not read, since the project's work is in the books and its labs report on it.", status);
        }

        foreach ((ProjectTask done, int index) in booked.Tasks.Zip(booked.Done))
        {
            if (done.Id == task[0].Task)
            {
                Outcome outcome = done.Outcomes[index];
                TaskStage stage = outcome.Success ? TaskStage.Passed : TaskStage.Failed;
                return new TaskRows(task, status with { Text = outcome.Id }, stage);
            }
        }

        return new TaskRows(task, status, TaskStage.Planned);
    }

    /// <summary>Adds the tasks that are done, and the one that is running.</summary>
    public Project WithProgress(Project project, TaskRows[] tasks)
    {
        for (int index = 0; index < tasks.Length && tasks[index].Stage is not null; index++)
        {
            TaskRows task = tasks[index];
            if (task.Stage == TaskStage.Planned)
            {
                continue;
            }

            if (index > 0 && tasks[index - 1].Stage != TaskStage.Passed)
            {
                string previous = Quote(tasks[index - 1].First.Task);
                _diagnostics.Refuse(
                    task.Status,
                    $"It is {task.Status.Quoted}, but the task before it, {previous}, has not passed.",
                    "A project's tasks run in order: correct one of them.");
                break;
            }

            project = task.HasEnded
                ? project with { Done = project.Done.Add(OutcomeOf(project.Tasks[index], task)) }
                : project with { Running = RunningOf(project.Tasks[index], task) };
        }

        return project;
    }

    /// <summary>A status is a word such as "passed", or the name of one of the task's outcomes.</summary>
    private static TaskStage? StageOf(Cell status, PipelineRow[] task)
    {
        if (!status.IsGiven)
        {
            return TaskStage.Planned;
        }

        foreach (PipelineRow row in task.Where(row => row.IsOutcome))
        {
            if (WordMatching.Same(OutcomeRows.NameOf(row), status.Text))
            {
                return OutcomeRows.IsSuccess(row) == false ? TaskStage.Failed : TaskStage.Passed;
            }
        }

        return StageWords.StageOf(status.Text);
    }

    private int OutcomeOf(ProjectTask task, TaskRows rows)
    {
        bool passed = rows.Stage == TaskStage.Passed;
        bool statusIsName = rows.First.IsOutcome || task.Outcomes.Any(outcome => outcome.Id == rows.Status.Text);
        string usualName = passed ? SingleRowTask.Success : SingleRowTask.Failure;
        string name = statusIsName ? rows.Status.Text : usualName;
        Outcome[] withResult = [.. task.Outcomes.Where(outcome => outcome.Success == passed)];
        Outcome[] withName = [.. withResult.Where(outcome => WordMatching.Same(outcome.Id, name))];
        Outcome[] candidates = withName is [] ? withResult : withName;
        if (candidates is [var only])
        {
            return task.Outcomes.IndexOf(only);
        }

        _diagnostics.Refuse(
            rows.Status,
            $"{rows.Status.Quoted} does not say which outcome the task had.",
            Suggestions.For("", [.. task.Outcomes.Select(outcome => outcome.Id)]));
        return 0;
    }

    private RunningAtStart RunningOf(ProjectTask task, TaskRows rows)
    {
        string lab = labs.Occupy(task.LabKind, rows.Status);
        (Cell started, int? elapsed) =
            readers.CommonValue(rows.Rows, ColumnMeaning.Started, readers.Times.ElapsedSince);
        if (!started.IsGiven)
        {
            _diagnostics.Note(
                "The task is taken to have just begun, since no column \"Started\" gives its date.", rows.Status);
        }

        return new RunningAtStart(lab, elapsed ?? 0);
    }
}
