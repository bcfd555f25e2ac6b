using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static System.FormattableString;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>Whether a revised portfolio keeps the work that is done and running.</summary>
public static class Revisions
{
    private const string KeepAdvice = "Keep it as it was.";

    /// <returns>Null if the revision changes nothing.</returns>
    /// <exception cref="RevisionRefusedException">It is out of date, or contradicts the work done.</exception>
    public static PortfolioRevised? Judge(PortfolioState state, RevisePortfolio revision)
    {
        if (IsSame(state, revision.Portfolio))
        {
            return null;
        }

        if (revision.Seen < state.Revision || revision.Seen > state.Version)
        {
            throw new RevisionRefusedException(state.Revision, []);
        }

        state.RefuseIfArchived();
        ImmutableArray<InputProblem> problems = Check(state, revision.Portfolio);
        if (!problems.IsEmpty)
        {
            throw new RevisionRefusedException(state.Revision, problems);
        }

        return new PortfolioRevised(revision.Reason, revision.Portfolio with { Start = state.Portfolio.Start });
    }

    /// <summary>What a revision would change, and why it would be refused.</summary>
    public static RevisionPreview Preview(PortfolioState state, Portfolio revised) =>
        new(state.Revision, Differences.Between(state.Portfolio, revised), Check(state, revised));

    /// <summary>A file that leaves out the start is taken to keep the present one.</summary>
    public static bool IsSame(PortfolioState state, Portfolio portfolio)
    {
        Portfolio dated = portfolio with { Start = portfolio.Start ?? state.Start };
        return PortfolioWriter.Write(state.PortfolioWithStart).AsSpan().SequenceEqual(PortfolioWriter.Write(dated));
    }

    /// <summary>Lists every way in which the revision contradicts the work done.</summary>
    public static ImmutableArray<InputProblem> Check(PortfolioState state, Portfolio revised)
    {
        Dictionary<ProjectId, Project> projects = revised.Projects.ToDictionary(project => project.Id);
        IEnumerable<ProjectState> begun = state.ProjectsInOrder.Where(project => !project.Attempts.IsEmpty);
        return
        [
            .. CheckClock(state, revised),
            .. begun.SelectMany(old => CheckBegunProject(state, old, projects.GetValueOrDefault(old.Project.Id))),
            .. CheckNothingNewIsRunning(state, revised),
            .. CheckRunningTasks(state, revised, projects),
        ];
    }

    private static IEnumerable<InputProblem> CheckClock(PortfolioState state, Portfolio revised)
    {
        Portfolio old = state.Portfolio;
        if (revised.Tick != old.Tick)
        {
            yield return CannotChange("tick", Durations.Format(old.Tick));
        }

        if (revised.Start is { } start && start != state.Start)
        {
            yield return CannotChange("start", Invariant($"{state.Start.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss.FFFFFFF}Z"));
        }

        if (revised.DiscountPerTick != old.DiscountPerTick)
        {
            yield return CannotChange("discountPerTick", Invariant($"{old.DiscountPerTick}"));
        }

        static InputProblem CannotChange(string field, string value) => new(
            field, "It cannot change, because the books are kept by it.", $"Write {value}, or define a new portfolio.");
    }

    private static IEnumerable<InputProblem> CheckBegunProject(PortfolioState state, ProjectState old, Project? revised)
    {
        string place = $"project {Quote(old.Project.Id)}";
        if (revised is null)
        {
            yield return new InputProblem(
                place, "It is left out, but work on it is in the books.", "Keep it in the file, and drop it.");
            yield break;
        }

        Attempt[] work = [.. old.Attempts.Where(attempt => attempt.End is null or { HasResult: true })];
        TaskId[] begun = BegunTasks(old.Project, work);
        if (!revised.Tasks.Take(begun.Length).Select(task => task.Id).SequenceEqual(begun))
        {
            yield return new InputProblem(
                $"{place}, tasks",
                $"They must still begin with {string.Join(", ", begun.Select(Quote))}, which are done or running.",
                "Add and remove only later tasks.");
            yield break;
        }

        if (!DoneOutcomes(revised).SequenceEqual(DoneOutcomes(old.Project)) || revised.Running != old.Project.Running)
        {
            yield return new InputProblem(
                place,
                "What it had done or was running at the start cannot change, since it has gone on from there.",
                KeepAdvice);
        }

        bool isReleasedLater = revised.Release > old.Project.Release;
        if (isReleasedLater && work is [var first, ..] && state.ReleaseOf(revised) > first.IssuedAt)
        {
            string cause = $"It would be after the project began, at {ReportedTimes.Show(first.IssuedAt)}.";
            yield return new InputProblem($"{place}, release", cause, KeepAdvice);
        }

        foreach (Attempt attempt in work)
        {
            if (attempt.End is { } end && ConflictWithResult(revised, attempt.Task, end) is { } cause)
            {
                yield return new InputProblem(
                    $"{place}, task {Quote(attempt.Task)}",
                    cause,
                    "Keep that as it was. If the result is wrong, correct it first.");
            }
        }
    }

    /// <summary>The project's tasks, up to the last one that is done or running.</summary>
    private static TaskId[] BegunTasks(Project project, Attempt[] work)
    {
        int count = project.Done.Length;
        foreach (Attempt attempt in work)
        {
            int tasksBefore = project.Tasks.TakeWhile(task => task.Id != attempt.Task).Count();
            count = Math.Max(count, tasksBefore + 1);
        }

        return [.. project.Tasks.Take(count).Select(task => task.Id)];
    }

    private static IEnumerable<(string Id, bool Success)> DoneOutcomes(Project project) => project.Done
        .Select((outcome, task) => project.Tasks[task].Outcomes[outcome])
        .Select(outcome => (outcome.Id, outcome.Success));

    /// <summary>Null if the booked result still fits the revised project.</summary>
    private static string? ConflictWithResult(Project revised, TaskId taskId, AttemptEnd end)
    {
        ProjectTask task = revised.Tasks.First(task => task.Id == taskId);
        bool success = end.Result == AttemptResult.Success;
        if (end.Outcome is { } id && !task.Outcomes.Any(outcome => outcome.Id == id && outcome.Success == success))
        {
            string result = success ? "success" : "failure";
            return $"It ended with the outcome {Quote(id)}, a {result}, which the revision no longer has.";
        }

        bool isLast = taskId == revised.Tasks[^1].Id;
        bool hasEarned = end.Revenue is not null;
        if (!success || isLast == hasEarned)
        {
            return null;
        }

        return isLast
            ? "It has succeeded, and would now be the last task, though it earned nothing."
            : "It has succeeded and earned the project's revenue, so no task can follow it.";
    }

    private static IEnumerable<InputProblem> CheckNothingNewIsRunning(PortfolioState state, Portfolio revised)
    {
        foreach (Project project in revised.Projects)
        {
            Project? old = state.Projects.GetValueOrDefault(project.Id)?.Project;
            if (project.Running is not null && old?.Running is null)
            {
                yield return new InputProblem(
                    $"project {Quote(project.Id)}, running",
                    "Only a new portfolio can say that a task is already running.",
                    "Remove it, and pin the task to its lab.");
            }
        }
    }

    /// <summary>Each running task must keep its lab and its resources.</summary>
    private static IEnumerable<InputProblem> CheckRunningTasks(
        PortfolioState state, Portfolio revised, Dictionary<ProjectId, Project> projects)
    {
        long[] used = new long[revised.Resources.Length];
        foreach (Attempt attempt in state.Running)
        {
            Project? project = projects.GetValueOrDefault(attempt.Project);
            ProjectTask? task = project?.Tasks.FirstOrDefault(task => task.Id == attempt.Task);
            Lab? lab = revised.Labs.FirstOrDefault(lab => lab.Id == attempt.Lab);
            if (lab is null || (task is not null && task.LabKind != lab.Kind))
            {
                string change = lab is null ? "retired" : "of another kind than that task needs";
                yield return new InputProblem(
                    $"lab {Quote(attempt.Lab)}",
                    $"It is running {attempt.Name()}, so it cannot be {change} yet.",
                    "Wait for the task. To keep new work away meanwhile, report lab-down with taskLost false.");
            }

            foreach (ResourceUse use in task?.Uses ?? [])
            {
                used[use.Resource] += use.Amount;
            }
        }

        foreach ((Resource resource, long amount) in revised.Resources.Zip(used))
        {
            if (amount > resource.Capacity)
            {
                yield return new InputProblem(
                    $"resources {Quote(resource.Id)}",
                    Invariant($"The running tasks use {amount}, and there would be {resource.Capacity}."),
                    "Wait for them, or abort one.");
            }
        }
    }
}
