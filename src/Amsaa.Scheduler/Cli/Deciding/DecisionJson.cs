using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Cli.Deciding;

/// <summary>What <c>decide --json</c> prints. Scripts rely on these names, so they are spelled out.</summary>
internal static class DecisionJson
{
    public static object Of(Portfolio portfolio, PlanSettings settings, Decision decision) => new
    {
        planner = settings.Planner,
        seed = settings.Seed,
        start = decision.Starts.Select(start => Of(portfolio, start)),
        expectedProfit = decision.ExpectedProfit,
        standardError = decision.StandardError,
        upperBound = decision.UpperBound,
        provenOptimal = decision.ProvenOptimal,
        scenarios = decision.Work.Scenarios,
        elapsedMs = Math.Round(decision.Elapsed.TotalMilliseconds, 3),
        fallback = decision.Fallback,
        alternatives = decision.Alternatives.Select(alternative => new
        {
            start = alternative.Starts.Select(start => Of(portfolio, start)),
            expectedProfit = decision.ExpectedProfit - alternative.GivesUp,
            givesUp = alternative.GivesUp,
            standardError = alternative.StandardError,
            tooCloseToCall = alternative.TooCloseToCall,
        }),
        prices = decision.Prices.Select(price => new { kind = price.Kind, name = price.Name, perTick = price.PerTick }),
    };

    private static object Of(Portfolio portfolio, TaskStart start) => new
    {
        project = portfolio.Projects[start.Project].Id,
        task = portfolio.Projects[start.Project].Tasks[start.Task].Id,
        lab = portfolio.Labs[start.Lab].Id,
    };
}
