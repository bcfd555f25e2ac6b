using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>
/// Stands in for real lab work. A report depends only on the command and the seed, so a command that is delivered again,
/// even to a new process, ends at the same time with the same report and is never run twice.
/// </summary>
internal sealed class FakeLabWork(Portfolio portfolio, ulong seed)
{
    private readonly Future _future = Future.Draw(portfolio, seed, run: 0);
    private readonly Dictionary<(ProjectId, TaskId), (int Project, int Task)> _numbers = portfolio.Projects
        .SelectMany((project, number) => project.Tasks.Select((task, step) => ((project.Id, task.Id), (number, step))))
        .ToDictionary();

    /// <summary>The reports that a command leads to, in order.</summary>
    public PlannedReport[] Run(LabCommand command)
    {
        SimulatedReport Report(string type, string suffix = "") => new(type, $"simulated-{command.CommandId}{suffix}", command.Portfolio) { CommandId = command.CommandId };
        string name = $"{command.Project} {command.Task}";
        if (!_numbers.TryGetValue((command.Project, command.Task), out (int Project, int Task) number))
        {
            SimulatedReport decline = Report("task-declined", "-declined") with { Reason = "The simulated lab's file does not have this task." };
            return [new(DateTimeOffset.MinValue, decline, $"declined {name}, which the file does not have. Restart with the revised file, and resume the project")];
        }

        Outcome outcome = OutcomeOf(number.Project, number.Task);
        DateTimeOffset end = After(command.IssuedAt, outcome.Duration);
        PlannedReport completion = Complete(Report("task-completed") with { FinishedAt = end }, name, outcome, end);
        return portfolio.Labs.Any(lab => lab.Id == command.Lab && lab.ConfirmWithin is not null)
            ? [new(DateTimeOffset.MinValue, Report("task-started", "-started") with { StartedAt = command.IssuedAt }, $"confirmed the start of {name}"), completion]
            : [completion];
    }

    /// <summary>The end of the task that the file has running in a lab at the start, if there is one. No command is ever sent for it.</summary>
    /// <param name="firstSeen">Stands in for a start that the file leaves out. The report then has no time, so that it is the same after a restart.</param>
    public IEnumerable<PlannedReport> RunningAtStart(string lab, DateTimeOffset firstSeen)
    {
        foreach ((int number, Project project) in portfolio.Projects.Index().Where(project => project.Item.Running?.Lab == lab))
        {
            string task = project.Tasks[project.Done.Length].Id.Value;
            Outcome outcome = OutcomeOf(number, project.Done.Length);

            // One that is already overdue ends at the first tick, as it does in a simulation.
            DateTimeOffset end = After(portfolio.Start ?? firstSeen, Math.Max(1, outcome.Duration - (project.Running?.Elapsed ?? 0)));
            var report = new SimulatedReport("task-completed", $"simulated-at-start-{project.Id}", portfolio.Name) { Project = project.Id.Value, Task = task, FinishedAt = portfolio.Start is null ? null : end };
            yield return Complete(report, $"{project.Id} {task}", outcome, end);
        }
    }

    private static PlannedReport Complete(SimulatedReport report, string name, Outcome outcome, DateTimeOffset end) => new(
        end, report with { Success = outcome.Success, Outcome = outcome.Id, Cost = outcome.Cost }, $"finished {name}: {outcome.Id} ({(outcome.Success ? "success" : "failure")})");

    private DateTimeOffset After(DateTimeOffset start, int ticks) =>
        ticks < (DateTimeOffset.MaxValue - start) / portfolio.Tick ? start.ToUniversalTime().AddTicks(ticks * portfolio.Tick.Ticks) : DateTimeOffset.MaxValue;

    private Outcome OutcomeOf(int number, int step)
    {
        Project project = portfolio.Projects[number];
        ProjectTask task = project.Tasks[step];
        return task.Outcomes[_future.OutcomeOf(number, step) is >= 0 and var drawn ? drawn : DrawAlone(project, task, number)];
    }

    // Another lab can pass a task that this future fails, and the future says nothing of what follows.
    private int DrawAlone(Project project, ProjectTask task, int run)
    {
        ProjectTask alone = task with { Odds = [task.Odds.First(row => !row.IsEmpty)] };
        return Future.Draw(portfolio with { Projects = [project with { Tasks = [alone], Done = [], Running = null }] }, seed, run).OutcomeOf(0, 0);
    }
}
