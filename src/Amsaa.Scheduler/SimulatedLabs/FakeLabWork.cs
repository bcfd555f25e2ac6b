using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>
/// Stands in for real lab work. A report depends only on the command and the seed, so a command that is delivered
/// again, even to a new process, ends at the same time with the same report.
/// </summary>
internal sealed class FakeLabWork(Portfolio portfolio, ulong seed)
{
    private static readonly DateTimeOffset AtOnce = DateTimeOffset.MinValue;

    private readonly Future _future = Future.Draw(portfolio, seed, run: 0);
    private readonly Dictionary<(ProjectId, TaskId), (int Project, int Task)> _indexes = portfolio.Projects
        .SelectMany((project, p) => project.Tasks.Select((task, t) => ((project.Id, task.Id), (p, t))))
        .ToDictionary();

    /// <summary>The reports that a command leads to, in order.</summary>
    public IEnumerable<PlannedReport> Run(LabCommand command)
    {
        string name = $"{command.Project} {command.Task}";
        if (!_indexes.TryGetValue((command.Project, command.Task), out (int Project, int Task) index))
        {
            const string Reason = "The simulated lab's file does not have this task.";
            const string Advice = "Restart with the revised file, and resume the project";
            SimulatedReport decline = Report("task-declined", "-declined") with { Reason = Reason };
            yield return new PlannedReport(AtOnce, decline, $"declined {name}, which the file does not have. {Advice}");
            yield break;
        }

        if (portfolio.Labs.Any(lab => lab.Id == command.Lab && lab.ConfirmWithin is not null))
        {
            SimulatedReport started = Report("task-started", "-started") with { StartedAt = command.IssuedAt };
            yield return new PlannedReport(AtOnce, started, $"confirmed the start of {name}");
        }

        Outcome outcome = OutcomeOf(index.Project, index.Task);
        DateTimeOffset end = After(command.IssuedAt, outcome.Duration);
        yield return Complete(Report("task-completed", "") with { FinishedAt = end }, name, outcome, end);

        SimulatedReport Report(string type, string idSuffix) =>
            new(type, $"simulated-{command.CommandId}{idSuffix}", command.Portfolio) { CommandId = command.CommandId };
    }

    /// <summary>The end of any task that the file has running in a lab at the start. It gets no command.</summary>
    /// <param name="firstSeen">Stands in for the portfolio's start, if the file leaves that out.</param>
    public IEnumerable<PlannedReport> RunningAtStart(string lab, DateTimeOffset firstSeen)
    {
        foreach ((int index, Project project) in portfolio.Projects.Index())
        {
            if (project.Running is not { } running || running.Lab != lab)
            {
                continue;
            }

            string task = project.Tasks[project.Done.Length].Id.Value;
            Outcome outcome = OutcomeOf(index, project.Done.Length);

            // A task that is already overdue ends at the first tick, as it does in a simulation.
            DateTimeOffset end = After(portfolio.Start ?? firstSeen, Math.Max(1, outcome.Duration - running.Elapsed));
            var report = new SimulatedReport("task-completed", $"simulated-at-start-{project.Id}", portfolio.Name)
            {
                Project = project.Id.Value,
                Task = task,

                // A time counted from firstSeen would make the report differ after a restart.
                FinishedAt = portfolio.Start is null ? null : end,
            };
            yield return Complete(report, $"{project.Id} {task}", outcome, end);
        }
    }

    private static PlannedReport Complete(SimulatedReport report, string name, Outcome outcome, DateTimeOffset end)
    {
        SimulatedReport filled = report with { Success = outcome.Success, Outcome = outcome.Id, Cost = outcome.Cost };
        string result = outcome.Success ? "success" : "failure";
        return new PlannedReport(end, filled, $"finished {name}: {outcome.Id} ({result})");
    }

    private DateTimeOffset After(DateTimeOffset start, int ticks)
    {
        bool fitsCalendar = ticks < (DateTimeOffset.MaxValue - start) / portfolio.Tick;
        return fitsCalendar ? start.ToUniversalTime().AddTicks(ticks * portfolio.Tick.Ticks) : DateTimeOffset.MaxValue;
    }

    private Outcome OutcomeOf(int projectIndex, int taskIndex)
    {
        Project project = portfolio.Projects[projectIndex];
        ProjectTask task = project.Tasks[taskIndex];
        int drawn = _future.OutcomeOf(projectIndex, taskIndex);
        return task.Outcomes[drawn >= 0 ? drawn : DrawAlone(project, task, run: projectIndex)];
    }

    // The future has no outcomes after a task that it fails, but someone else may have reported that task as passed.
    private int DrawAlone(Project project, ProjectTask task, int run)
    {
        ProjectTask firstTask = task with { Odds = [task.Odds.First(row => !row.IsEmpty)] };
        Project oneTask = project with { Tasks = [firstTask], Done = [], Running = null };
        return Future.Draw(portfolio with { Projects = [oneTask] }, seed, run).OutcomeOf(0, 0);
    }
}
