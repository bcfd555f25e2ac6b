using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Policies;

/// <summary>
/// The priority rule for when there is time to read only each project's next task. It takes the rest to be like it.
/// </summary>
internal static class NextTaskRule
{
    /// <summary>The portfolio's projects to start, in rising order.</summary>
    public static IEnumerable<int> Choose(Situation situation)
    {
        int[] live = [.. Enumerable.Range(0, situation.Projects.Length)
            .Where(project => situation.Projects[project].Stage != ProjectStage.Ended)];
        var pools = new Pools(situation.Portfolio, live.Length);
        int[] free = [.. pools.Capacity];
        double[] urgency = new double[live.Length];
        for (int i = 0; i < live.Length; i++)
        {
            pools.Add(situation.TaskOf(live[i]));
            if (situation.Projects[live[i]].Stage == ProjectStage.Running)
            {
                pools.Take(i, free);
            }
            else
            {
                urgency[i] = Urgency(situation, live[i]);
            }
        }

        List<int> chosen = [];
        IEnumerable<int> paying = Enumerable.Range(0, live.Length).Where(i => urgency[i] > 0);
        foreach (int i in paying.OrderByDescending(i => urgency[i]))
        {
            if (pools.Fits(i, free))
            {
                pools.Take(i, free);
                chosen.Add(live[i]);
            }
        }

        return chosen.Order();
    }

    private static double Urgency(Situation situation, int number)
    {
        Project project = situation.Portfolio.Projects[number];
        ProjectProgress progress = situation.Projects[number];
        ProjectTask task = situation.TaskOf(number);
        ImmutableArray<double> odds = task.OddsAfter(progress.PreviousOutcome);
        double success = 0;
        double ticks = 0;
        double cost = 0;
        for (int i = 0; i < odds.Length; i++)
        {
            success += task.Outcomes[i].Success ? odds[i] : 0;
            ticks += odds[i] * task.Outcomes[i].Duration;
            cost += odds[i] * (double)task.Outcomes[i].Cost;
        }

        int left = project.Tasks.Length - progress.Task;
        double chance = CashFlows.Power(success, left);
        double tasksRun = success < 1 ? (1 - chance) / (1 - success) : left;
        double discount = CashFlows.Power(1 / (1 + situation.Portfolio.DiscountPerTick), (long)(left * ticks));
        double value = (chance * discount * project.RevenueAt(situation.Now + (left * ticks))) - (tasksRun * cost);
        return situation.ReleaseOf(number) > situation.Now ? 0 : value / (tasksRun * ticks);
    }
}
