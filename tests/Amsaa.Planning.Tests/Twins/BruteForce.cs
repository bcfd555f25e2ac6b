using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests.Twins;

/// <summary>
/// The optimum by trying everything, a tick at a time, with no bounds and none of the planners' code. Given a known
/// future it is the offline optimum. Values include the situation's profit.
/// </summary>
internal sealed class BruteForce(Func<int, int, int>? knownOutcome = null)
{
    private readonly Dictionary<string, double> _values = [];

    public double Optimum(Situation now) => now.Profit + Best(now);

    public double ValueOf(Situation now, int[] starts) => now.Profit + After(now, starts);

    private double Best(Situation now)
    {
        static string KeyOf(ProjectProgress at) => $"{(int)at.Stage}.{at.Task}.{at.PreviousOutcome}.{at.Elapsed}";
        string key = $"{now.Now}:{string.Join(',', now.Projects.Select(KeyOf))}";
        if (!_values.TryGetValue(key, out double value))
        {
            value = Rules.Choices(now).Max(starts => After(now, starts));
            _values[key] = value;
        }

        return value;
    }

    private double After(Situation now, int[] starts)
    {
        ProjectProgress Started(ProjectProgress progress, int project) => starts.Contains(project)
            ? ProjectProgress.Running(progress.Task, progress.PreviousOutcome, lab: -1, elapsed: 0)
            : progress;

        now = now with { Projects = [.. now.Projects.Select(Started)] };
        bool newsWillCome = now.Projects.Any(progress => progress.Stage == ProjectStage.Running)
            || now.Portfolio.Projects.Any(project => project.Release > now.Now);
        return newsWillCome ? Tick(now with { Now = now.Now + 1 }, 0, false) : 0;
    }

    /// <summary>Lets the tick pass for each project in turn.</summary>
    private double Tick(Situation now, int number, bool news)
    {
        if (number == now.Projects.Length)
        {
            return news ? Best(now) : After(now, []);
        }

        Project project = now.Portfolio.Projects[number];
        ProjectProgress progress = now.Projects[number];
        if (progress.Stage != ProjectStage.Running)
        {
            return Tick(now, number + 1, news || project.Release == now.Now);
        }

        List<(Outcome Outcome, int Index, double Odds)> possible = [.. project.Tasks[progress.Task].Outcomes
            .Select((outcome, i) => (Outcome: outcome, Index: i, Odds: OddsOf(now, number, i)))
            .Where(o => o.Odds > 0 && o.Outcome.Duration > progress.Elapsed)];
        long ran = progress.Elapsed + 1;
        double Then(ProjectProgress next, bool isNews) =>
            Tick(now with { Projects = now.Projects.SetItem(number, next) }, number + 1, isNews);

        double goesOn = possible.Where(o => o.Outcome.Duration > ran).Sum(o => o.Odds);
        double sum = goesOn > 0 ? goesOn * Then(progress with { Elapsed = ran }, news) : 0;
        foreach ((Outcome outcome, int index, double odds) in possible.Where(o => o.Outcome.Duration == ran))
        {
            bool isLast = progress.Task + 1 == project.Tasks.Length;
            bool finishes = outcome.Success && isLast;
            double revenue = finishes ? project.RevenueAt(now.Now) * now.Portfolio.DiscountAt(now.Now) : 0;
            double cost = (double)outcome.Cost * now.Portfolio.DiscountAt(now.Now - ran);
            ProjectProgress next = outcome.Success && !isLast
                ? ProjectProgress.Ready(progress.Task + 1, index)
                : ProjectProgress.Ended;
            sum += odds * (revenue - cost + Then(next, isNews: true));
        }

        return sum / possible.Sum(o => o.Odds);
    }

    private double OddsOf(Situation now, int project, int outcome)
    {
        ProjectProgress progress = now.Projects[project];
        if (knownOutcome is null)
        {
            return now.TaskOf(project).OddsAfter(progress.PreviousOutcome)[outcome];
        }

        return knownOutcome(project, progress.Task) == outcome ? 1 : 0;
    }
}
