using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Finds what a report or an action names, or refuses it with the likely fix.</summary>
internal static class StateLookup
{
    public static void RefuseIfArchived(this PortfolioState state)
    {
        if (state.ManualStatus == ManualStatus.Closed)
        {
            throw new RefusedException(
                RejectionCode.Archived, "The portfolio is archived. A planner must resume it first.");
        }
    }

    public static ProjectState ProjectNamed(this PortfolioState state, ProjectId id)
    {
        if (state.Projects.TryGetValue(id, out ProjectState? project))
        {
            return project;
        }

        string advice = Suggestions.For(id, state.Portfolio.Projects.Select(known => known.Id));
        throw new RefusedException(RejectionCode.UnknownTask, $"There is no project {Quote(id)}. {advice}");
    }

    public static ProjectTask RequireTask(this ProjectState project, TaskId id)
    {
        if (project.TaskNamed(id) is { } task)
        {
            return task;
        }

        string advice = Suggestions.For(id, project.Project.Tasks.Select(known => known.Id));
        throw new RefusedException(
            RejectionCode.UnknownTask, $"Project {Quote(project.Project.Id)} has no task {Quote(id)}. {advice}");
    }

    public static Lab LabNamed(this PortfolioState state, LabId id)
    {
        if (state.Portfolio.Labs.FirstOrDefault(known => known.Id == id) is { } lab)
        {
            return lab;
        }

        string advice = Suggestions.For(id, state.Portfolio.Labs.Select(known => known.Id));
        throw new RefusedException(RejectionCode.UnknownLab, $"There is no lab {Quote(id)}. {advice}");
    }

    /// <summary>Without a command it is the project's latest attempt, at the task if one is named.</summary>
    public static Attempt AttemptNamed(
        this PortfolioState state, CommandId? command, ProjectId? project, TaskId? task) => command is null
            ? LatestAttempt(state.ProjectNamed(project ?? ""), task)
            : CommandedAttempt(state, command, project, task);

    /// <param name="success">The result that the outcome must have, if one is given.</param>
    public static Outcome OutcomeNamed(this ProjectTask task, string id, bool? success)
    {
        if (!task.Outcomes.Any(outcome => outcome.Id == id))
        {
            string advice = Suggestions.For(id, [.. task.Outcomes.Select(outcome => outcome.Id)]);
            throw new RefusedException(
                RejectionCode.UnknownOutcome, $"Task {Quote(task.Id)} has no outcome {Quote(id)}. {advice}");
        }

        Outcome named = task.Outcomes.First(outcome => outcome.Id == id);
        if (success is { } reported && reported != named.Success)
        {
            throw new RefusedException(
                RejectionCode.Inconsistent,
                $"The outcome {Quote(id)} is a {Result(named.Success)}, but the report says {Result(reported)}. "
                    + "Correct one, or leave the outcome out.");
        }

        return named;
    }

    /// <summary>Refuses an attempt that has ended, and says how it did.</summary>
    public static Attempt StillRunning(this Attempt attempt)
    {
        if (attempt.End is not { } end)
        {
            return attempt;
        }

        if (attempt.Completed is { } completed)
        {
            throw new RefusedException(
                RejectionCode.AlreadyReported,
                $"The {attempt.Name()} is not running: report {Quote(completed.ReportId)} ended it in "
                    + $"{Result(completed.Success)}. If that was wrong, a planner can correct it.");
        }

        throw new RefusedException(
            RejectionCode.NotRunning,
            $"The {attempt.Name()} is not running under command {Quote(attempt.CommandId)}: "
                + $"it was {end.Result.ToString().ToLowerInvariant()} at {ReportedTimes.Show(end.At)}.");
    }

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

    public static string Name(this Attempt attempt) =>
        $"task {Quote(attempt.Task)} of project {Quote(attempt.Project)}";

    private static Attempt CommandedAttempt(PortfolioState state, CommandId command, ProjectId? project, TaskId? task)
    {
        Attempt attempt = state.AttemptOf(command)
            ?? throw new RefusedException(
                RejectionCode.UnknownTask, $"This portfolio has no command {Quote(command)}.");
        if ((project is null || project == attempt.Project) && (task is null || task == attempt.Task))
        {
            return attempt;
        }

        string? advice = UnicodeForms.Explain(project?.Value ?? "", [attempt.Project.Value])
            ?? UnicodeForms.Explain(task?.Value ?? "", [attempt.Task.Value]);
        throw new RefusedException(
            RejectionCode.Inconsistent,
            $"Command {Quote(command)} is for {attempt.Name()}, but another is named with it. {advice}".TrimEnd());
    }

    private static Attempt LatestAttempt(ProjectState project, TaskId? taskId)
    {
        if (project.Attempts.LastOrDefault(attempt => taskId is null || attempt.Task == taskId) is { } latest)
        {
            return latest;
        }

        ImmutableArray<ProjectTask> tasks = project.Project.Tasks;
        ProjectTask task = taskId is null ? project.CurrentTask ?? tasks[0] : project.RequireTask(taskId);
        string why = tasks.IndexOf(task) < project.Project.Done.Length
            ? "the portfolio lists it as done"
            : "no lab has been told to start it";
        throw new RefusedException(
            RejectionCode.NotRunning,
            $"Task {Quote(task.Id)} of project {Quote(project.Project.Id)} is not running: {why}.");
    }

    private static string Result(bool success) => success ? "success" : "failure";
}
