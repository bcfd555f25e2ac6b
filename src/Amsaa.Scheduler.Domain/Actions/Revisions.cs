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
    private const string Keep = "Keep it as it was.";

    /// <returns>Null if the portfolio is already so.</returns>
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
        return Check(state, revision.Portfolio) is [_, ..] problems
            ? throw new RevisionRefusedException(state.Revision, problems)
            : new PortfolioRevised(revision.Reason, revision.Portfolio with { Start = state.Portfolio.Start });
    }

    /// <summary>What a revision would change, and why it would be refused.</summary>
    public static RevisionPreview Preview(PortfolioState state, Portfolio revised) =>
        new(state.Revision, Differences.Between(state.Portfolio, revised), Check(state, revised));

    /// <summary>A file that leaves out the start means the one in force.</summary>
    public static bool IsSame(PortfolioState state, Portfolio portfolio) =>
        PortfolioWriter.Write(state.Dated).AsSpan().SequenceEqual(PortfolioWriter.Write(portfolio with { Start = portfolio.Start ?? state.Start }));

    /// <summary>Every contradiction at once.</summary>
    public static ImmutableArray<InputProblem> Check(PortfolioState state, Portfolio revised)
    {
        var projects = revised.Projects.ToDictionary(project => project.Id);
        return
        [
            .. CheckClock(state, revised),
            .. state.ProjectsInOrder.SelectMany(old => CheckProject(state, old, projects.GetValueOrDefault(old.Project.Id))),
            .. revised.Projects.Where(project => project.Running is not null && state.Projects.GetValueOrDefault(project.Id)?.Project.Running is null).Select(project =>
                new InputProblem($"project {Quote(project.Id)}, running", "Only a new portfolio can say that a task is already running.", "Remove it, and pin the task to its lab.")),
            .. CheckRunning(state, revised, projects),
        ];
    }

    private static IEnumerable<InputProblem> CheckClock(PortfolioState state, Portfolio revised)
    {
        Portfolio old = state.Portfolio;
        (string Field, bool Differs, string Value)[] fields =
        [
            ("tick", revised.Tick != old.Tick, Durations.Format(old.Tick)),
            ("start", (revised.Start ?? state.Start) != state.Start, Invariant($"{state.Start.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss.FFFFFFF}Z")),
            ("discountPerTick", revised.DiscountPerTick != old.DiscountPerTick, Invariant($"{old.DiscountPerTick}")),
        ];
        return fields.Where(field => field.Differs).Select(field =>
            new InputProblem(field.Field, "It cannot change, because the books are kept by it.", $"Write {field.Value}, or define a new portfolio."));
    }

    private static IEnumerable<InputProblem> CheckProject(PortfolioState state, ProjectState old, Project? revised)
    {
        string place = $"project {Quote(old.Project.Id)}";
        if (old.Attempts.IsEmpty)
        {
            yield break;
        }

        if (revised is null)
        {
            yield return new InputProblem(place, "It is left out, but work on it is in the books.", "Keep it in the file, and drop it.");
            yield break;
        }

        Attempt[] work = [.. old.Attempts.Where(attempt => attempt.End is not { HasResult: false })];
        int kept = work.Select(attempt => old.Project.Tasks.TakeWhile(task => task.Id != attempt.Task).Count() + 1).Append(old.Project.Done.Length).Max();
        if (!revised.Tasks.Take(kept).Select(task => task.Id).SequenceEqual(old.Project.Tasks.Take(kept).Select(task => task.Id)))
        {
            string begun = string.Join(", ", old.Project.Tasks.Take(kept).Select(task => Quote(task.Id)));
            yield return new InputProblem($"{place}, tasks", $"They must still begin with {begun}, which are done or running.", "Add and remove only later tasks.");
            yield break;
        }

        if (!DoneIds(revised).SequenceEqual(DoneIds(old.Project)) || revised.Running != old.Project.Running)
        {
            yield return new InputProblem(place, "What it had done or was running at the start cannot change, since it has gone on from there.", Keep);
        }

        if (revised.Release > old.Project.Release && work is [var first, ..] && state.ReleaseOf(revised) > first.IssuedAt)
        {
            yield return new InputProblem($"{place}, release", $"It would be after the project began, at {ReportedTimes.Show(first.IssuedAt)}.", Keep);
        }

        foreach (Attempt attempt in work)
        {
            if (attempt.End is { } end && FaultIn(revised, revised.Tasks.First(task => task.Id == attempt.Task), end) is { } fault)
            {
                yield return new InputProblem($"{place}, task {Quote(attempt.Task)}", fault, "Keep that as it was. If the result is wrong, correct it first.");
            }
        }
    }

    private static IEnumerable<(string, bool)> DoneIds(Project project) =>
        project.Done.Select((outcome, task) => project.Tasks[task].Outcomes[outcome]).Select(outcome => (outcome.Id, outcome.Success));

    private static string? FaultIn(Project revised, ProjectTask task, AttemptEnd end)
    {
        bool success = end.Result == AttemptResult.Success, isLast = task.Id == revised.Tasks[^1].Id;
        return end.Outcome is { } id && !task.Outcomes.Any(outcome => outcome.Id == id && outcome.Success == success)
            ? $"It ended with the outcome {Quote(id)}, a {(success ? "success" : "failure")}, which the revision no longer has."
            : !success || isLast == (end.Revenue is not null) ? null
            : isLast ? "It has succeeded, and would now be the last task, though it earned nothing."
            : "It has succeeded and earned the project's revenue, so no task can follow it.";
    }

    private static IEnumerable<InputProblem> CheckRunning(PortfolioState state, Portfolio revised, Dictionary<ProjectId, Project> projects)
    {
        long[] used = new long[revised.Resources.Length];
        foreach (Attempt attempt in state.Running)
        {
            ProjectTask? task = projects.GetValueOrDefault(attempt.Project)?.Tasks.FirstOrDefault(task => task.Id == attempt.Task);
            Lab? lab = revised.Labs.FirstOrDefault(lab => lab.Id == attempt.Lab);
            if (lab is null || (task is not null && task.LabKind != lab.Kind))
            {
                yield return new InputProblem(
                    $"lab {Quote(attempt.Lab)}",
                    $"It is running {attempt.Name()}, so it cannot be {(lab is null ? "retired" : "of another kind than that task needs")} yet.",
                    "Wait for the task. To keep new work away meanwhile, report lab-down with taskLost false.");
            }

            foreach (ResourceUse use in task?.Uses ?? [])
            {
                used[use.Resource] += use.Amount;
            }
        }

        foreach ((Resource resource, long amount) in revised.Resources.Zip(used).Where(pair => pair.Second > pair.First.Capacity))
        {
            yield return new InputProblem(
                $"resources {Quote(resource.Id)}", Invariant($"The running tasks use {amount}, and there would be {resource.Capacity}."), "Wait for them, or abort one.");
        }
    }
}
