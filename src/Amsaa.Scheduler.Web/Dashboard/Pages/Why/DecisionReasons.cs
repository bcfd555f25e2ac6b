using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Web.Dashboard.Components;
using Amsaa.Scheduler.Web.Dashboard.Data;

namespace Amsaa.Scheduler.Web.Dashboard.Pages.Why;

/// <summary>One decision in a planner's words. It says only what the event recorded, or what follows from the state before it.</summary>
/// <param name="Before">The state that it was made in.</param>
/// <param name="Answer">What a person made of a proposal.</param>
internal sealed record DecisionReasons(long Version, DecisionMade Decision, PortfolioState Before, IReadOnlyList<HistoryEntry> News, HistoryEntry? Answer)
{
    private const int MostNews = 5, MostNamed = 4;

    public static async Task<DecisionReasons> OfAsync(LogIndex trail, long version, CancellationToken cancellation)
    {
        IEnumerable<IndexedEvent> Outwards(int step)
        {
            for (int i = (int)version - 1 + step; i >= 0 && i < trail.Marks.Count && trail.Marks[i].Kind != EventCategory.Decision; i += step)
            {
                yield return trail.Marks[i];
            }
        }

        IEnumerable<IndexedEvent> around = [.. Outwards(-1).Where(mark => mark.IsNews).Take(MostNews), .. Outwards(1).Where(mark => mark.Kind == EventCategory.Answer).Take(1)];
        ILookup<int, FoldedEvent> steps = (await trail.StepsAtAsync(around.Select(mark => mark.Version).Append(version), cancellation)).ToLookup(step => step.Stored.Version.CompareTo(version));
        return steps[0].Single() is { Fact: DecisionMade decision, Before: { } before }
            ? new DecisionReasons(version, decision, before, [.. steps[-1].Select(HistoryEntry.Of)], steps[1].Select(HistoryEntry.Of).FirstOrDefault())
            : throw new PageException($"Version {version} is not a decision.");
    }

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
    public string Describe(RunnerUp other)
    {
        string[] chosen = [.. Decision.Start.Select(start => start.Project)], instead = [.. other.Start.Select(start => start.Project)];
        return (instead.Except(chosen).ToArray(), chosen.Except(instead).ToArray()) switch
        {
            _ when instead is [] => "Start nothing",
            ([], []) => "Start the same tasks in other labs",
            (var added, []) => $"{(chosen is [] ? "Start" : "Also start")} {Few(added)}",
            ([], var left) => $"Leave {Few(left)} waiting",
            var (added, left) => $"Start {Few(added)} in place of {Few(left)}",
        };
    }

    /// <summary>What the decision did with a project, and why.</summary>
    public (string What, IReadOnlyList<string> Evidence) About(string id, PortfolioFormat say) =>
        Before.Projects.GetValueOrDefault(id) is not { } project ? ("Was not yet in the portfolio.", [])
        : Decision.Start.FirstOrDefault(start => start.Project == id) is { } chosen ? ($"Chosen for {chosen.Lab}{(chosen.Pinned is true ? ", by a pin" : "")}.", [])
        : WaitingReason.Of(Before, Decision, project, (amount, error) => say.Money(amount, error)) is { } pass
            ? ($"Waits: {(pass.Cause == WaitingCause.Outbid ? $"what it needed went to {Few([.. Decision.Start.Select(start => start.Project)])}" : pass.Why)}.", pass.Evidence)
        : project.Running is { } running ? ($"Was already running in {running.Lab}.", [])
        : project.IsOpen ? ($"Is not released until {say.Date(Before.ReleaseOf(project.Project))}.", [])
        : ($"{StatusTag.NameOf(Statuses.Of(Before, project))} at the time.", []);

    private static string Few(string[] projects) => SentenceParts.List(projects.Length <= MostNamed ? projects : [.. projects.Take(MostNamed - 1), $"{projects.Length - MostNamed + 1} more"]);
}
