using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Files;

/// <summary>Reads what a project had already done, and was doing, at the portfolio's start.</summary>
internal static class InitialProgressSection
{
    private static readonly string[] RunningFields = ["task", "lab", "since", "elapsed"];

    /// <param name="project">With valid tasks.</param>
    public static Project Read(Project project, InputObject fields, TickCalendar calendar, CapacitySection capacity)
    {
        InputNode? running = fields.Optional("running");
        ImmutableArray<int>? done = fields.Optional("done") is { } node ? ReadDone(node, project) : [];
        if (done is not { } outcomes)
        {
            return project;
        }

        project = project with { Done = outcomes };
        if (project.Release > 0 && (outcomes.Length > 0 || running is not null))
        {
            fields.Optional("release")?.Refuse(
                "The project has begun, so it cannot be released after the start.", "Remove the release.");
        }

        return project with { Running = running is { } task ? ReadRunning(task, project, calendar, capacity) : null };
    }

    /// <summary>Null when a fault leaves it unknown.</summary>
    private static ImmutableArray<int>? ReadDone(InputNode done, Project project)
    {
        string[] tasks = [.. project.Tasks.Select(task => task.Id.Value)];
        var outcomes = new SortedList<int, int>();
        int earlierProblems = done.Problems.Count;
        bool IsValid() => done.Problems.Count == earlierProblems;
        foreach ((string key, InputNode value) in done.Entries(Limits.TasksPerProject, "{\"screen\": \"clean\"}") ?? [])
        {
            int task = IdLookup.IndexOf(tasks, key);
            if (task < 0)
            {
                value.Refuse($"The project has no task {UserText.Quote(key)}.", Suggestions.For(key, tasks));
            }
            else if (OutcomeOf(value, project.Tasks[task]) is { } outcome && !outcomes.TryAdd(task, outcome))
            {
                value.Refuse("It is given twice.", "Remove one of them.");
            }
        }

        for (int task = 0; task < outcomes.Count && IsValid(); task++)
        {
            string name = UserText.Quote(tasks[task]);
            if (!outcomes.TryGetValue(task, out int outcome))
            {
                done.Refuse($"A later task is done, but {name} is not.", "Tasks run in order: add its outcome.");
            }
            else if (task + 1 < outcomes.Count && !project.Tasks[task].Outcomes[outcome].Success)
            {
                done.Refuse(
                    $"{name} failed, which ends the project, but a later task is done.",
                    "Correct its outcome, or remove the later one.");
            }
        }

        return IsValid() ? [.. outcomes.Values] : null;
    }

    private static int? OutcomeOf(InputNode node, ProjectTask task)
    {
        if (node.Name() is not { } id)
        {
            return null;
        }

        string[] ids = [.. task.Outcomes.Select(outcome => outcome.Id)];
        if (!ids.Contains(id))
        {
            node.Refuse($"The task has no outcome {UserText.Quote(id)}.", Suggestions.For(id, ids));
            return null;
        }

        return Array.IndexOf(ids, id);
    }

    private static RunningAtStart? ReadRunning(
        InputNode running, Project project, TickCalendar calendar, CapacitySection capacity)
    {
        if (InputObject.Of(running with { Owner = running.Place, Field = null }, RunningFields) is not { } fields)
        {
            return null;
        }

        if (project.HasEndedAtStart)
        {
            running.Refuse(
                "The project has ended with the tasks that are done, so nothing of it can be running.",
                "Remove \"running\".");
            return null;
        }

        ProjectTask next = project.Tasks[project.Done.Length];
        InputNode? task = fields.Required("task", UserText.Quote(next.Id));
        if (task?.Name() is { } id && id != next.Id)
        {
            task.Value.Refuse(
                $"The next task is {UserText.Quote(next.Id)}, not {UserText.Quote(id)}.",
                "List every earlier task under \"done\", with its outcome.");
            return null;
        }

        InputNode? since = fields.Optional("since");
        InputNode? elapsed = fields.Optional("elapsed");
        if (since is not null && elapsed is not null)
        {
            elapsed.Value.Refuse("It says the same as \"since\".", "Remove one of them.");
        }

        int? ticks = since is { } date ? calendar.Elapsed(date) : elapsed?.Whole(0, Limits.Ticks, "ticks");
        string? lab = fields.Required("lab", "\"lab-1\"") is { } field ? capacity.Occupy(field, next) : null;
        return lab is null ? null : new RunningAtStart(lab, ticks ?? 0);
    }
}
