using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Import.Layout;
using Amsaa.Import.Values;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Building;

/// <summary>Reads the status column: what each project has done, and is doing.</summary>
internal static class StatusReader
{
    public static TaskRows Of(PipelineRow[] lines, ValueReaders readers)
    {
        Cell cell = readers.Shared(lines, ColumnMeaning.Status, cell => WordMatching.Key(cell.Text)).Cell;
        TaskStage? stage = cell.IsVoid ? TaskStage.Planned
            : lines.FirstOrDefault(line => line.IsOutcome && WordMatching.Same(OutcomeRows.NameOf(line), cell.Text)) is { } outcome ? (OutcomeRows.VerdictOf(outcome) == false ? TaskStage.Failed : TaskStage.Passed)
            : StageWords.StageOf(cell.Text);
        if (stage is null && !CellFaults.Report(cell, readers.Findings))
        {
            readers.Findings.Refuse(
                cell, $"{cell.Shown} is not a task's status.", $"Write planned, running, passed or failed. Or ignore the column (--column {SheetPlace.LetterOf(cell.Column)}=ignore).");
        }

        return new TaskRows(lines, cell, stage);
    }

    /// <summary>A running task is left out, since the project keeps that as it is.</summary>
    public static TaskRows AtStartOf(Project booked, PipelineRow[] lines, ImportDiagnostics findings)
    {
        Cell cell = lines[0][ColumnMeaning.Status];
        if (!cell.IsVoid)
        {
            findings.Note("The status was not read, since the project's work is in the books and its labs report on it.", cell);
        }

        return booked.Tasks.Zip(booked.Done).Where(done => done.First.Id == lines[0].Task).Select(done => done.First.Outcomes[done.Second]).ToArray() is [var outcome]
            ? new TaskRows(lines, cell with { Text = outcome.Id }, outcome.Success ? TaskStage.Passed : TaskStage.Failed)
            : new TaskRows(lines, cell, TaskStage.Planned);
    }

    public static Project Apply(Project project, TaskRows[] tasks, LabPlan labs, ValueReaders readers)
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
                readers.Findings.Refuse(task.Status, $"It is {task.Status.Shown}, but the task before it, {Quote(tasks[index - 1].First.Task)}, has not passed.", "A project's tasks run in order: correct one of them.");
                break;
            }

            project = task.HasEnded
                ? project with { Done = project.Done.Add(OutcomeOf(project.Tasks[index], task, readers.Findings)) }
                : project with { Running = new RunningAtStart(labs.Occupy(project.Tasks[index].LabKind, task.Status), Elapsed(task, readers)) };
        }

        return project;
    }

    private static int OutcomeOf(ProjectTask task, TaskRows lines, ImportDiagnostics findings)
    {
        bool passed = lines.Stage == TaskStage.Passed;
        string name = lines.First.IsOutcome || task.Outcomes.Any(outcome => outcome.Id == lines.Status.Text) ? lines.Status.Text : passed ? SingleRowTask.Success : SingleRowTask.Failure;
        Outcome[] fitting = [.. task.Outcomes.Where(outcome => outcome.Success == passed)];
        fitting = fitting.Any(outcome => WordMatching.Same(outcome.Id, name)) ? [.. fitting.Where(outcome => WordMatching.Same(outcome.Id, name))] : fitting;
        if (fitting is [var only])
        {
            return task.Outcomes.IndexOf(only);
        }

        findings.Refuse(lines.Status, $"{lines.Status.Shown} does not say which outcome the task had.", Suggestions.For("", [.. task.Outcomes.Select(outcome => outcome.Id)]));
        return 0;
    }

    private static int Elapsed(TaskRows task, ValueReaders readers)
    {
        (Cell started, int? elapsed) = readers.Shared(task.Lines, ColumnMeaning.Started, readers.Clock.ElapsedSince);
        if (started.IsVoid)
        {
            readers.Findings.Note("The task is taken to have just begun, since no column \"Started\" gives its date.", task.Status);
        }

        return elapsed ?? 0;
    }
}
