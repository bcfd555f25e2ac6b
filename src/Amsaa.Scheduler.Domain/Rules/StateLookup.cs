using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Finds what a report or an action names, or refuses it with the likely fix.</summary>
public static class StateLookup
{
    public static void RefuseIfArchived(this PortfolioState state)
    {
        if (state.ManualStatus == ManualStatus.Closed)
        {
            throw new RefusedException(
                RejectionCode.Archived, "The portfolio is archived. A planner must resume it first.");
        }
    }

    public static ProjectState ProjectNamed(this PortfolioState state, ProjectId id) => state.Projects.GetValueOrDefault(id)
        ?? throw new RefusedException(RejectionCode.UnknownTask, $"There is no project {Quote(id)}. {Suggestions.For(id, [.. state.Portfolio.Projects.Select(known => known.Id)])}");

    public static ProjectTask RequireTask(this ProjectState project, TaskId id) => project.TaskNamed(id) ?? throw new RefusedException(
        RejectionCode.UnknownTask, $"Project {Quote(project.Project.Id)} has no task {Quote(id)}. {Suggestions.For(id, [.. project.Project.Tasks.Select(task => task.Id)])}");

    public static Lab LabNamed(this PortfolioState state, LabId id) => state.Portfolio.Labs.FirstOrDefault(lab => lab.Id == id)
        ?? throw new RefusedException(RejectionCode.UnknownLab, $"There is no lab {Quote(id)}. {Suggestions.For(id, [.. state.Portfolio.Labs.Select(lab => lab.Id)])}");

    /// <summary>Without a command it is the project's latest attempt, at the task if one is named.</summary>
    public static Attempt AttemptNamed(this PortfolioState state, CommandId? commandId, ProjectId? projectId, TaskId? taskId)
    {
        if (commandId is not null)
        {
            Attempt attempt = state.AttemptOf(commandId) ?? throw new RefusedException(RejectionCode.UnknownTask, $"This portfolio has no command {Quote(commandId)}.");
            if ((projectId ?? attempt.Project) == attempt.Project && (taskId ?? attempt.Task) == attempt.Task)
            {
                return attempt;
            }

            string? otherForm = UnicodeForms.Explain(projectId?.Value ?? "", [attempt.Project.Value]) ?? UnicodeForms.Explain(taskId?.Value ?? "", [attempt.Task.Value]);
            throw new RefusedException(RejectionCode.Inconsistent, $"Command {Quote(commandId)} is for {attempt.Name()}, but another is named with it. {otherForm}".TrimEnd());
        }

        ProjectState project = state.ProjectNamed(projectId ?? "");
        if (project.Attempts.LastOrDefault(attempt => attempt.Task == (taskId ?? attempt.Task)) is { } latest)
        {
            return latest;
        }

        ProjectTask task = taskId is null ? project.CurrentTask ?? project.Project.Tasks[0] : project.RequireTask(taskId);
        string why = project.Project.Tasks.IndexOf(task) < project.Project.Done.Length ? "the portfolio lists it as done" : "no lab has been told to start it";
        throw new RefusedException(RejectionCode.NotRunning, $"Task {Quote(task.Id)} of project {Quote(project.Project.Id)} is not running: {why}.");
    }

    public static Outcome OutcomeNamed(this ProjectTask task, string id, bool? success)
    {
        if (!task.Outcomes.Any(outcome => outcome.Id == id))
        {
            throw new RefusedException(
                RejectionCode.UnknownOutcome, $"Task {Quote(task.Id)} has no outcome {Quote(id)}. {Suggestions.For(id, [.. task.Outcomes.Select(outcome => outcome.Id)])}");
        }

        Outcome named = task.Outcomes.First(outcome => outcome.Id == id);
        return named.Success == (success ?? named.Success) ? named : throw new RefusedException(
            RejectionCode.Inconsistent,
            $"The outcome {Quote(id)} is a {Result(named.Success)}, but the report says {Result(!named.Success)}. Correct one, or leave the outcome out.");
    }

    /// <summary>Refuses an attempt that has ended, and says how it did.</summary>
    public static Attempt StillRunning(this Attempt attempt) => attempt switch
    {
        { End: null } => attempt,
        { Completed: { } earlier } => throw new RefusedException(
            RejectionCode.AlreadyReported,
            $"The {attempt.Name()} is not running: report {Quote(earlier.ReportId)} ended it in {Result(earlier.Success)}. If that was wrong, a planner can correct it."),
        { End: var end } => throw new RefusedException(
            RejectionCode.NotRunning, $"The {attempt.Name()} is not running under command {Quote(attempt.CommandId)}: it was {end.Result.ToString().ToLowerInvariant()} at {ReportedTimes.Show(end.At)}."),
    };

    public static ProjectState StillUnfinished(this ProjectState project) => project.CurrentTask is not null
        ? project
        : throw RefusedException.NotAllowed(
            $"Project {Quote(project.Project.Id)} has already {(project.HasFailed ? "failed" : "succeeded")}.");

    public static ProjectState StillOpen(this ProjectState project)
    {
        string status = project.ManualStatus == ManualStatus.Closed ? "dropped" : "on hold";
        return project.StillUnfinished().IsOpen
            ? project
            : throw RefusedException.NotAllowed($"Project {Quote(project.Project.Id)} is {status}. Resume it first.");
    }

    public static string Name(this Attempt attempt) => $"task {Quote(attempt.Task)} of project {Quote(attempt.Project)}";

    private static string Result(bool success) => success ? "success" : "failure";
}
