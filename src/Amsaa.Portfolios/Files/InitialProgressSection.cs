using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Files;

/// <summary>Reads what a project had already done, and was doing, at the portfolio's start.</summary>
internal static class InitialProgressSection
{
    private static readonly string[] RunningFields = ["task", "lab", "since", "elapsed"];

    /// <param name="project">With sound tasks.</param>
    public static Project Read(Project project, InputObject fields, TickCalendar calendar, CapacitySection facilities)
    {
        InputNode? done = fields.Optional("done"), running = fields.Optional("running");
        if ((done is null ? [] : ReadDone(done.Value, project)) is not { } outcomes)
        {
            return project;
        }

        project = project with { Done = outcomes };
        if (project.Release > 0 && (outcomes.Length > 0 || running is not null))
        {
            fields.Optional("release")?.Refuse("The project has begun, so it cannot be released after the start.", "Remove the release.");
        }

        return running is null ? project : project with { Running = ReadRunning(running.Value, project, calendar, facilities) };
    }

    /// <summary>Null when a fault leaves it unknown.</summary>
    private static ImmutableArray<int>? ReadDone(InputNode done, Project project)
    {
        string[] tasks = [.. project.Tasks.Select(task => task.Id.Value)];
        var outcomes = new SortedList<int, int>();
        int problems = done.Problems.Count;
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

        for (int task = 0; task < outcomes.Count && done.Problems.Count == problems; task++)
        {
            if (!outcomes.TryGetValue(task, out int outcome))
            {
                done.Refuse($"A later task is done, but {UserText.Quote(tasks[task])} is not.", "Tasks run in order: add its outcome.");
            }
            else if (task + 1 < outcomes.Count && !project.Tasks[task].Outcomes[outcome].Success)
            {
                done.Refuse($"{UserText.Quote(tasks[task])} failed, which ends the project, but a later task is done.", "Correct its outcome, or remove the later one.");
            }
        }

        return done.Problems.Count == problems ? [.. outcomes.Values] : null;
    }

    private static int? OutcomeOf(InputNode node, ProjectTask task)
    {
        string[] ids = [.. task.Outcomes.Select(outcome => outcome.Id)];
        string? id = node.Name();
        if (id is not null && !ids.Contains(id))
        {
            node.Refuse($"The task has no outcome {UserText.Quote(id)}.", Suggestions.For(id, ids));
        }

        return id is not null && ids.Contains(id) ? Array.IndexOf(ids, id) : null;
    }

    private static RunningAtStart? ReadRunning(InputNode running, Project project, TickCalendar calendar, CapacitySection facilities)
    {
        if (InputObject.Of(running with { Owner = running.Place, Field = null }, RunningFields) is not { } fields)
        {
            return null;
        }

        if (project.HasEndedAtStart)
        {
            running.Refuse("The project has ended with the tasks that are done, so nothing of it can be running.", "Remove \"running\".");
            return null;
        }

        ProjectTask next = project.Tasks[project.Done.Length];
        if (fields.Required("task", UserText.Quote(next.Id)) is { } named && named.Name() is { } id && id != next.Id)
        {
            named.Refuse($"The next task is {UserText.Quote(next.Id)}, not {UserText.Quote(id)}.", "List every earlier task under \"done\", with its outcome.");
            return null;
        }

        InputNode? since = fields.Optional("since"), elapsed = fields.Optional("elapsed");
        if (since is not null && elapsed is not null)
        {
            elapsed.Value.Refuse("It says the same as \"since\".", "Remove one of them.");
        }

        int? ticks = since is { } date ? calendar.Elapsed(date) : elapsed?.Whole(0, Limits.Ticks, "ticks");
        return fields.Required("lab", "\"lab-1\"") is { } field && facilities.Occupy(field, next) is { } lab ? new RunningAtStart(lab, ticks ?? 0) : null;
    }
}
