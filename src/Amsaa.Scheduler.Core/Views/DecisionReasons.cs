using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>One decision in a planner's words. It says only what the event recorded, or what follows from the state before it.</summary>
/// <param name="Before">The state that it was made in.</param>
/// <param name="Answer">What a person made of a proposal.</param>
public sealed record DecisionReasons(long Version, DecisionMade Decision, PortfolioState Before, IReadOnlyList<HistoryEntry> News, HistoryEntry? Answer)
{
    private const int MostNamed = 4;

    public string Proof(PortfolioFormat say) => Decision switch
    {
        { ProvenOptimal: true } => "Proved the best possible: no other choice, now or later, can expect more.",
        { Fallback: { } cause } => $"The planner had no answer ({cause}), so the simple priority rule chose. Nothing is proved of it.",
        { UpperBound: { } bound, ExpectedProfit: { } profit } =>
            $"It is proved that no way of scheduling can expect more than {say.Money(bound)}, so the best possible is at most about {say.Money(Math.Max(0, bound - profit))}"
                + $"{(profit > 0 && bound > profit ? $" ({(bound - profit) / profit * 100:0.#}%)" : "")} better.",
        { UpperBound: { } bound } => $"It is proved that no way of scheduling can expect more than {say.Money(bound)}. There was no time to value this plan.",
        _ when !new PlannerInput(Before, Decision.PlannedFor).IsExact => "Nothing is proved of it, because a pin, an outage or a delay leaves the planner's picture approximate.",
        _ => "Nothing is proved of how close to the best possible this is.",
    };

    /// <summary>An alternative, by how it differs from what was chosen.</summary>
    public string Describe(RunnerUp other) => ChoiceText.Contrast(
        [.. Decision.Start.Select(start => start.Project)], [.. other.Start.Select(start => start.Project)], Few);

    /// <summary>What the decision did with a project, and why.</summary>
    public (string What, IReadOnlyList<string> Evidence) About(ProjectId id, PortfolioFormat say) =>
        Before.Projects.GetValueOrDefault(id) is not { } project ? ("Was not yet in the portfolio.", [])
        : Decision.Start.FirstOrDefault(start => start.Project == id) is { } chosen ? ($"Chosen for {chosen.Lab}{(chosen.Pinned is true ? ", by a pin" : "")}.", [])
        : WaitingReason.Of(Before, Decision, project, (amount, error) => say.Money(amount, error)) is { } pass
            ? ($"Waits: {(pass.Cause == WaitingCause.Outbid ? $"what it needed went to {Few([.. Decision.Start.Select(start => start.Project)])}" : pass.Why)}.", pass.Evidence)
        : project.Running is { } running ? ($"Was already running in {running.Lab}.", [])
        : project.IsOpen ? ($"Is not released until {say.Date(Before.ReleaseOf(project.Project))}.", [])
        : ($"{SentenceParts.StatusName(Statuses.Of(Before, project))} at the time.", []);

    private static string Few(ProjectId[] projects)
    {
        string[] names = [.. projects.Select(project => project.Value)];
        string rest = $"{names.Length - MostNamed + 1} more";
        return SentenceParts.List(names.Length <= MostNamed ? names : [.. names.Take(MostNamed - 1), rest]);
    }
}
