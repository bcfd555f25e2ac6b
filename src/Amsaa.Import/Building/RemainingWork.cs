using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Building;

/// <summary>The risk and the undiscounted cost of a project's tasks that have not ended.</summary>
/// <param name="CostIfSuccessful">The expected cost, given that every task succeeds.</param>
internal sealed record RemainingWork(double ChanceOfSuccess, double ExpectedCost, double CostIfSuccessful)
{
    public static RemainingWork Of(Project project)
    {
        List<Branch> branches = [new(project.Done.LastOrDefault(), Chance: 1, WeightedCost: 0)];
        double expectedCost = 0;
        foreach (ProjectTask task in project.Tasks.Skip(project.Done.Length))
        {
            List<Branch> successes = [];
            double taskCost = 0;
            foreach ((int index, Outcome outcome) in task.Outcomes.Index())
            {
                double chance = branches.Sum(branch => branch.Chance * task.OddsAfter(branch.Outcome)[index]);
                double earlier = branches.Sum(branch => branch.WeightedCost * task.OddsAfter(branch.Outcome)[index]);
                double cost = chance * (double)outcome.Cost;
                taskCost += cost;
                if (outcome.Success)
                {
                    successes.Add(new Branch(index, chance, earlier + cost));
                }
            }

            expectedCost += taskCost;
            branches = successes;
        }

        double success = branches.Sum(branch => branch.Chance);
        return new RemainingWork(success, expectedCost, branches.Sum(branch => branch.WeightedCost) / success);
    }

    /// <summary>The futures in which every task so far succeeded, and the latest had this outcome.</summary>
    /// <param name="WeightedCost">Their cost so far, times their chance.</param>
    private readonly record struct Branch(int Outcome, double Chance, double WeightedCost);
}
