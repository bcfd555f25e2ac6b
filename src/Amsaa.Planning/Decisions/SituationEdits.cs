using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Decisions;

/// <summary>Says what happens in a real lab in the only terms that planners know: projects, tasks and labs.</summary>
public static class SituationEdits
{
    /// <summary>Begins the kind of a made-up lab, which no real task asks for.</summary>
    private const char StandInKind = '\0';

    public static bool IsStandIn(this Lab lab) => lab.Kind.StartsWith(StandInKind);

    public static bool IsStandIn(this CapacityPrice price) => price.Name.StartsWith(StandInKind);

    /// <summary>The project whose task is running in the lab, if any is.</summary>
    public static int? ProjectIn(this Situation situation, int lab) => situation.Projects.Index()
        .Where(project => project.Item.Stage == ProjectStage.Running && project.Item.Lab == lab)
        .Select(project => (int?)project.Index)
        .FirstOrDefault();

    /// <summary>A running task cannot be aborted, so it runs on and is paid for, and then the project ends however it went.</summary>
    public static Situation Drop(this Situation situation, int number)
    {
        (Project project, ProjectProgress progress) = (situation.Portfolio.Projects[number], situation.Projects[number]);
        if (progress.Stage != ProjectStage.Running)
        {
            return situation.Replace(number, project, ProjectProgress.Ended);
        }

        ProjectTask running = project.Tasks[progress.Task];
        ProjectTask last = running with { Outcomes = [.. running.Outcomes.Select(outcome => outcome with { Success = false })] };
        return situation.Replace(number, project with { Tasks = [.. project.Tasks.Take(progress.Task), last] }, progress);
    }

    /// <summary>A stand-in holds the lab with a free task.</summary>
    public static Situation SendAway(this Situation situation, int lab, int ticks) => situation.Vacate(lab).AddStandIn(
        new ProjectTask("away", situation.Portfolio.Labs[lab].Kind, [], [new Outcome("back", ticks, 0, false)], [[1.0]]), lab, elapsed: 0);

    /// <summary>The labs after it move down one place.</summary>
    public static Situation RemoveLab(this Situation situation, int lab)
    {
        situation = situation.Vacate(lab);
        return situation with
        {
            Portfolio = situation.Portfolio with { Labs = situation.Portfolio.Labs.RemoveAt(lab) },
            Projects = [.. situation.Projects.Select(progress => progress.Lab > lab ? progress with { Lab = progress.Lab - 1 } : progress)],
        };
    }

    /// <summary>Adds a running task that earns nothing and leads nowhere.</summary>
    /// <param name="task">With one row of odds.</param>
    public static Situation AddStandIn(this Situation situation, ProjectTask task, int lab, long elapsed) =>
        situation.Add(new Project(task.Id.Value, 0, [new RevenuePoint(0, 0)], [task]), ProjectProgress.Running(0, 0, lab, elapsed) with { IsStandIn = true });

    /// <summary>The running task ends so many ticks from now, whichever outcome it has.</summary>
    /// <param name="knownSince">How long it had run when that was learnt. Running on since then says nothing of its outcome.</param>
    public static Situation EndIn(this Situation situation, int number, int ticks, long knownSince)
    {
        (ProjectProgress progress, ProjectTask task) = (situation.Projects[number], situation.TaskOf(number));
        int elapsed = (int)Math.Min(progress.Elapsed, Limits.Ticks);
        return situation.ReplaceTask(
            number,
            task with
            {
                Outcomes = [.. task.Outcomes.Select(outcome => outcome with { Duration = elapsed + ticks })],
                Odds = [task.OddsIfRunning(progress.PreviousOutcome, knownSince)],
            },
            progress with { Elapsed = elapsed });
    }

    public static Situation Add(this Situation situation, Project project, ProjectProgress progress) => situation with
    {
        Portfolio = situation.Portfolio with { Projects = situation.Portfolio.Projects.Add(project) },
        Projects = situation.Projects.Add(progress),
    };

    public static Situation Replace(this Situation situation, int number, Project project, ProjectProgress progress) => situation with
    {
        Portfolio = situation.Portfolio with { Projects = situation.Portfolio.Projects.SetItem(number, project) },
        Projects = situation.Projects.SetItem(number, progress),
    };

    /// <summary>A task that is running in the lab ends in a lab of its own, which no other can use.</summary>
    private static Situation Vacate(this Situation situation, int lab)
    {
        if (situation.ProjectIn(lab) is not { } number)
        {
            return situation;
        }

        ImmutableArray<Lab> labs = situation.Portfolio.Labs;
        var own = new Lab("away", $"{StandInKind}{number}");
        return (situation with { Portfolio = situation.Portfolio with { Labs = labs.Add(own) } })
            .ReplaceTask(number, situation.TaskOf(number) with { LabKind = own.Kind }, situation.Projects[number] with { Lab = labs.Length });
    }

    private static Situation ReplaceTask(this Situation situation, int number, ProjectTask task, ProjectProgress progress)
    {
        Project project = situation.Portfolio.Projects[number];
        return situation.Replace(number, project with { Tasks = project.Tasks.SetItem(progress.Task, task) }, progress);
    }
}
