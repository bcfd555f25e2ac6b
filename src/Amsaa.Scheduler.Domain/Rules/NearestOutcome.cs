using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Stands in for the outcome that a report leaves out.</summary>
internal static class NearestOutcome
{
    /// <summary>
    /// If the model has no outcome with the reported result, this gives one with the other result, for its cost.
    /// </summary>
    /// <param name="duration">In ticks.</param>
    public static Outcome To(bool success, decimal? cost, double duration, ProjectTask task, int previousOutcome) =>
        task.Outcomes
            .Zip(task.OddsAfter(previousOutcome), (outcome, chance) => (Outcome: outcome, Probability: chance))
            .OrderByDescending(modelled => modelled.Outcome.Success == success)
            .ThenByDescending(modelled => modelled.Probability > 0)
            .ThenBy(modelled => Math.Abs(modelled.Outcome.Duration - duration))
            .ThenBy(modelled => Math.Abs((modelled.Outcome.Cost - cost) ?? 0))
            .ThenByDescending(modelled => modelled.Probability)
            .First().Outcome;
}
