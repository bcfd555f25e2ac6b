using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>A decision as the dashboard explains it, from only the event and the state before it.</summary>
/// <param name="Before">The state that it was made in.</param>
/// <param name="Answer">What a person made of a proposal.</param>
public sealed record DecisionReasons(
    long Version, DecisionMade Decision, PortfolioState Before, IReadOnlyList<HistoryEntry> News, HistoryEntry? Answer)
{
    private const int MostNamed = 4;

    private ProjectId[] Chosen => [.. Decision.Start.Select(start => start.Project)];

    public string Proof(PortfolioFormat format) => Decision switch
    {
        { ProvenOptimal: true } => "Proved the best possible: no other choice, now or later, can expect more.",
        { Fallback: { } cause } =>
            $"The planner had no answer ({cause}), so the simple priority rule chose. Nothing is proved of it.",
        { UpperBound: { } bound } => DescribeBound(bound, format),
        _ when !new PlannerInput(Before, Decision.PlannedFor).IsExact =>
            "Nothing is proved of it, because a pin, an outage or a delay leaves the planner's picture approximate.",
        _ => "Nothing is proved of how close to the best possible this is.",
    };

    /// <summary>An alternative, by how it differs from what was chosen.</summary>
    public string Describe(RunnerUp other) =>
        ChoiceText.Contrast(Chosen, [.. other.Start.Select(start => start.Project)], NameAFew);

    /// <summary>What the decision did with a project, and why.</summary>
    public (string What, IReadOnlyList<string> Evidence) About(ProjectId id, PortfolioFormat format)
    {
        if (Before.Projects.GetValueOrDefault(id) is not { } project)
        {
            return ("Was not yet in the portfolio.", []);
        }

        if (Decision.Start.FirstOrDefault(start => start.Project == id) is { } chosen)
        {
            return ($"Chosen for {chosen.Lab}{(chosen.Pinned is true ? ", by a pin" : "")}.", []);
        }

        if (WaitingReason.Of(Before, Decision, project, (amount, error) => format.Money(amount, error)) is { } reason)
        {
            bool wasOutbid = reason.Cause == WaitingCause.Outbid;
            string why = wasOutbid ? $"what it needed went to {NameAFew(Chosen)}" : reason.Why;
            return ($"Waits: {why}.", reason.Evidence);
        }

        string what = project switch
        {
            { Running: { } running } => $"Was already running in {running.Lab}.",
            { IsOpen: true } => $"Is not released until {format.Date(Before.ReleaseOf(project.Project))}.",
            _ => $"{SentenceParts.StatusName(Statuses.Of(Before, project))} at the time.",
        };
        return (what, []);
    }

    private static string NameAFew(ProjectId[] projects)
    {
        string[] names = [.. projects.Select(project => project.Value)];
        string rest = $"{names.Length - MostNamed + 1} more";
        return SentenceParts.List(names.Length <= MostNamed ? names : [.. names.Take(MostNamed - 1), rest]);
    }

    private string DescribeBound(double bound, PortfolioFormat format)
    {
        string proved = $"It is proved that no way of scheduling can expect more than {format.Money(bound)}";
        if (Decision.ExpectedProfit is not { } profit)
        {
            return $"{proved}. There was no time to value this plan.";
        }

        double gap = Math.Max(0, bound - profit);
        string share = profit > 0 && gap > 0 ? $" ({gap / profit * 100:0.#}%)" : "";
        return $"{proved}, so the best possible is at most about {format.Money(gap)}{share} better.";
    }
}
