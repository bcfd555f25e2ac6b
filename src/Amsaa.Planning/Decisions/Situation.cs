using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Decisions;

/// <summary>All that a planner may know. Projects, tasks, outcomes and labs are indexes into the portfolio.</summary>
/// <param name="Now">Whole ticks since the portfolio's start.</param>
/// <param name="Projects">One entry for each of the portfolio's projects.</param>
/// <param name="Profit">Realised so far, discounted. The costs of running tasks are not known yet.</param>
public sealed record Situation(Portfolio Portfolio, long Now, ImmutableArray<ProjectProgress> Projects, double Profit)
{
    public static Situation AtStart(Portfolio portfolio) =>
        new(portfolio, 0, [.. portfolio.Projects.Select(project => ProjectProgress.AtStart(portfolio, project))], 0);

    /// <summary>The task that a project which has not ended is ready for, or running.</summary>
    public ProjectTask TaskOf(int project) => Portfolio.Projects[project].Tasks[Projects[project].Task];

    /// <summary>The tick before which a ready project's task cannot start.</summary>
    public long ReleaseOf(int project)
    {
        ProjectProgress progress = Projects[project];
        int release = progress.Task == 0 ? Portfolio.Projects[project].Release : 0;
        return Math.Max(progress.NotBefore, release);
    }
}

public enum ProjectStage
{
    /// <summary>The task has not started. A first task may still be waiting for its project's release.</summary>
    Ready,
    Running,

    /// <summary>The project has failed or finished.</summary>
    Ended,
}

/// <summary>Where one project stands.</summary>
/// <param name="PreviousOutcome">The successful outcome of the task before, or 0 for the first task.</param>
/// <param name="Elapsed">Whole ticks that the task has run. It may exceed every modelled duration.</param>
public readonly record struct ProjectProgress(ProjectStage Stage, int Task, int PreviousOutcome, int Lab, long Elapsed)
{
    /// <summary>A ready task waits until this tick, as it does when the only labs that will take it are busy.</summary>
    public long NotBefore { get; init; }

    /// <summary>The project is made up, to hold a lab or resources. People are never shown it.</summary>
    public bool IsStandIn { get; init; }

    public static ProjectProgress Ended => new(ProjectStage.Ended, 0, 0, -1, 0);

    public static ProjectProgress AtStart(Portfolio portfolio, Project project)
    {
        if (project.HasEndedAtStart)
        {
            return Ended;
        }

        int task = project.Done.Length;
        int previousOutcome = project.Done.LastOrDefault();
        if (project.Running is not { } running)
        {
            return Ready(task, previousOutcome);
        }

        int lab = portfolio.Labs.TakeWhile(other => other.Id != running.Lab).Count();
        return Running(task, previousOutcome, lab, running.Elapsed);
    }

    public static ProjectProgress Ready(int task, int previousOutcome) =>
        new(ProjectStage.Ready, task, previousOutcome, -1, 0);

    public static ProjectProgress Running(int task, int previousOutcome, int lab, long elapsed) =>
        new(ProjectStage.Running, task, previousOutcome, lab, elapsed);
}
