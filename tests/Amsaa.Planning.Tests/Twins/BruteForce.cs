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
        string key = $"{now.Now}:{string.Join(',', now.Projects.Select(p => $"{(int)p.Stage}.{p.Task}.{p.PreviousOutcome}.{p.Elapsed}"))}";
        return _values.TryGetValue(key, out double known) ? known : _values[key] = Rules.Choices(now).Max(starts => After(now, starts));
    }

    private double After(Situation now, int[] starts)
    {
        now = now with { Projects = [.. now.Projects.Select((p, i) => starts.Contains(i) ? ProjectProgress.Running(p.Task, p.PreviousOutcome, -1, 0) : p)] };
        bool newsWillCome = now.Projects.Any(p => p.Stage == ProjectStage.Running) || now.Portfolio.Projects.Any(p => p.Release > now.Now);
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

        ProjectTask task = project.Tasks[progress.Task];
        var possible = task.Outcomes
            .Select((outcome, i) => (Outcome: outcome, Index: i, Odds: knownOutcome is null ? task.OddsAfter(progress.PreviousOutcome)[i] : knownOutcome(number, progress.Task) == i ? 1 : 0))
            .Where(o => o.Odds > 0 && o.Outcome.Duration > progress.Elapsed).ToList();
        long ran = progress.Elapsed + 1;
        double Then(ProjectProgress next, bool isNews) => Tick(now with { Projects = now.Projects.SetItem(number, next) }, number + 1, isNews);

        double goesOn = possible.Where(o => o.Outcome.Duration > ran).Sum(o => o.Odds);
        double sum = goesOn > 0 ? goesOn * Then(progress with { Elapsed = ran }, news) : 0;
        foreach ((Outcome outcome, int index, double odds) in possible.Where(o => o.Outcome.Duration == ran))
        {
            bool isLast = progress.Task + 1 == project.Tasks.Length;
            double revenue = outcome.Success && isLast ? project.RevenueAt(now.Now) * now.Portfolio.DiscountAt(now.Now) : 0;
            double cost = (double)outcome.Cost * now.Portfolio.DiscountAt(now.Now - ran);
            sum += odds * (revenue - cost + Then(outcome.Success && !isLast ? ProjectProgress.Ready(progress.Task + 1, index) : ProjectProgress.Ended, true));
        }

        return sum / possible.Sum(o => o.Odds);
    }
}
