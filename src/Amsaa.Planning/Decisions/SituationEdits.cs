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

    /// <summary>A running task cannot be aborted: it runs on and is paid for, and then the project ends.</summary>
    public static Situation Drop(this Situation situation, int number)
    {
        Project project = situation.Portfolio.Projects[number];
        ProjectProgress progress = situation.Projects[number];
        if (progress.Stage != ProjectStage.Running)
        {
            return situation.Replace(number, project, ProjectProgress.Ended);
        }

        ProjectTask running = project.Tasks[progress.Task];
        ImmutableArray<Outcome> failures = [.. running.Outcomes.Select(outcome => outcome with { Success = false })];
        ProjectTask last = running with { Outcomes = failures };
        Project shortened = project with { Tasks = [.. project.Tasks.Take(progress.Task), last] };
        return situation.Replace(number, shortened, progress);
    }

    /// <summary>Makes a lab unavailable for a time, by giving it a made-up task that costs nothing.</summary>
    public static Situation MakeUnavailable(this Situation situation, int lab, int ticks)
    {
        var back = new Outcome("back", ticks, 0, false);
        var away = new ProjectTask("away", situation.Portfolio.Labs[lab].Kind, [], [back], [[1.0]]);
        return situation.Vacate(lab).AddStandIn(away, lab, elapsed: 0);
    }

    /// <summary>The labs after it move down one place.</summary>
    public static Situation RemoveLab(this Situation situation, int lab)
    {
        ProjectProgress Renumbered(ProjectProgress progress) =>
            progress.Lab > lab ? progress with { Lab = progress.Lab - 1 } : progress;

        situation = situation.Vacate(lab);
        return situation with
        {
            Portfolio = situation.Portfolio with { Labs = situation.Portfolio.Labs.RemoveAt(lab) },
            Projects = [.. situation.Projects.Select(Renumbered)],
        };
    }

    /// <summary>Adds a running task that earns nothing and leads nowhere.</summary>
    /// <param name="task">With one row of odds.</param>
    public static Situation AddStandIn(this Situation situation, ProjectTask task, int lab, long elapsed)
    {
        var project = new Project(task.Id.Value, 0, [new RevenuePoint(0, 0)], [task]);
        return situation.Add(project, ProjectProgress.Running(0, 0, lab, elapsed) with { IsStandIn = true });
    }

    /// <summary>The running task ends so many ticks from now, whichever outcome it has.</summary>
    /// <param name="knownSince">How long it had run when its end was learnt. Only that time changes its odds.</param>
    public static Situation EndIn(this Situation situation, int number, int ticks, long knownSince)
    {
        ProjectProgress progress = situation.Projects[number];
        ProjectTask task = situation.TaskOf(number);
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

    public static Situation Replace(this Situation situation, int number, Project project, ProjectProgress progress) =>
        situation with
        {
            Portfolio = situation.Portfolio with { Projects = situation.Portfolio.Projects.SetItem(number, project) },
            Projects = situation.Projects.SetItem(number, progress),
        };

    /// <summary>Moves the lab's running task, if any, to a made-up lab that no other task can use.</summary>
    private static Situation Vacate(this Situation situation, int lab)
    {
        if (situation.ProjectIn(lab) is not { } number)
        {
            return situation;
        }

        ImmutableArray<Lab> labs = situation.Portfolio.Labs;
        var own = new Lab("away", $"{StandInKind}{number}");
        ProjectTask task = situation.TaskOf(number) with { LabKind = own.Kind };
        ProjectProgress moved = situation.Projects[number] with { Lab = labs.Length };
        Situation enlarged = situation with { Portfolio = situation.Portfolio with { Labs = labs.Add(own) } };
        return enlarged.ReplaceTask(number, task, moved);
    }

    private static Situation ReplaceTask(
        this Situation situation, int number, ProjectTask task, ProjectProgress progress)
    {
        Project project = situation.Portfolio.Projects[number];
        return situation.Replace(number, project with { Tasks = project.Tasks.SetItem(progress.Task, task) }, progress);
    }
}
