using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>A decision in sentences, by what was known then and what the alternatives were worth.</summary>
/// <param name="News">The latest events that called for it.</param>
/// <param name="Answer">What became of a proposal.</param>
public sealed record DecisionExplanation(
    string Portfolio,
    HistoryEntry Decision,
    IReadOnlyList<HistoryEntry> News,
    IReadOnlyList<string> Known,
    IReadOnlyList<string> Basis,
    IReadOnlyList<string> Alternatives,
    IReadOnlyList<string> PassedOver,
    IReadOnlyList<string> Answer)
{
    /// <param name="state">The one that it was planned on.</param>
    public static DecisionExplanation Of(FoldedEvent step, DecisionMade decision, PortfolioState state, IEnumerable<FoldedEvent> news) => new(
        step.Stored.Portfolio,
        HistoryEntry.Of(step),
        [.. news.Select(HistoryEntry.Of)],
        [.. WhatWasKnown(state, decision.PlannedFor)],
        [.. BasisOf(decision, state)],
        [.. decision.Alternatives.Select(other => $"Starting {Starts(other.Start)} {WaitingReason.GivesUp(other, NumberText.Money)}.").DefaultIfEmpty("The planner recorded no alternative.")],
        [.. state.ProjectsInOrder.SelectMany(project => WaitingReason.Of(state, decision, project) is { } pass
            ? [string.Join(' ', pass.Evidence.Prepend($"Project {Quoted(project.Project.Id)}: {pass.Why}."))]
            : (string[])[])],
        []);

    private static IEnumerable<string> WhatWasKnown(PortfolioState state, DateTimeOffset then) =>
    [
        $"It was planned on version {state.Version}, for {ReportedTimes.Show(then)}, with the portfolio as of version {state.Revision}. The profit so far was {NumberText.Money(Books.ProfitOf(state).ToDouble())}.",
        $"Free labs: {List(state.Portfolio.Labs.Select(lab => lab.Id).Where(lab => !state.IsDown(lab, then)).Except(state.Running.Select(attempt => attempt.Lab)).Select(Quoted).DefaultIfEmpty("none"))}.",
        .. state.Portfolio.Labs.Where(lab => state.IsDown(lab.Id, then)).Select(lab =>
            $"Lab {Quoted(lab.Id)} was down{(state.Labs[lab.Id].Until is { } back ? $" until {ReportedTimes.Show(back)}" : ", with no return date")}."),
        .. state.Running.Select(attempt => $"Lab {Quoted(attempt.Lab)} had {TaskOf(attempt.Project, attempt.Task)} since {ReportedTimes.Show(attempt.StartedAt)}"
            + (Flags.IsUnclaimed(attempt) ? ", and had not picked it up." : $", {(Flags.IsOverdue(state, attempt) ? "overdue from" : "due by")} {ReportedTimes.Show(Flags.DueAt(state, attempt))}.")),
        .. state.Declines.Select(decline => $"Lab {Quoted(decline.Lab)} had declined {TaskOf(decline.Project, decline.Task)}."),
        .. state.Pins.Select(pin => $"A person had pinned {TaskOf(pin.Project, pin.Task)}, with the reason {Quoted(pin.Reason)}."),
        .. state.ProjectsInOrder.GroupBy(project => StandingOf(state, project, then), project => Quoted(project.Project.Id))
            .Where(group => group.Key is not null).Select(group => $"{group.Key}: {List(group)}."),
    ];

    private static string? StandingOf(PortfolioState state, ProjectState project, DateTimeOffset then) => Statuses.Of(state, project) switch
    {
        ProjectStatus.Running => null,
        ProjectStatus.Waiting => state.ReleaseOf(project.Project) > then ? "Projects not yet released" : "Projects that were ready",
        ProjectStatus.Failed => "Projects that had failed",
        ProjectStatus.Succeeded => "Projects that had succeeded",
        var status => $"Projects that were {Word(status)}",
    };

    private static IEnumerable<string> BasisOf(DecisionMade decision, PortfolioState state) => new[]
    {
        $"The planner was {Quoted(decision.Planner)}, version {decision.PlannerVersion}, with the seed {decision.Seed}. In {decision.ElapsedMs:0.#} ms it finished "
            + $"{NumberText.Count(decision.Work.Scenarios, "scenario")}, {NumberText.Count(decision.Work.PriceSteps, "price step")} and {NumberText.Count(decision.Work.Proofs, "proof")}.",
        decision.Error is { } error ? $"It failed with {Quoted(error)}." : null,
        decision.ExpectedProfit is { } profit ? $"It expected a profit of {NumberText.Money(profit, decision.StandardError)} in all." : "It had no time to estimate the profit.",
        decision.ProvenOptimal ? "It proved that no other choice could expect more."
            : decision.UpperBound is { } bound ? $"It proved that no way of scheduling could expect more than {NumberText.Money(bound)}."
            : "It proved nothing.",
    }.OfType<string>()
        .Concat(decision.Start.Where(start => start.Pinned is true).Select(start => $"A pin and not the planner chose {TaskOf(start.Project, start.Task)}, and every alternative includes it."
            + (state.PinOn(start.Project)?.ExpectedCost is { } cost ? $" When it was set, the pin was expected to cost {NumberText.Money(cost.Mean, cost.High - cost.Mean)}." : "")))
        .Concat(decision.Prices.Where(price => price.PerTick >= NumberText.LeastAmount).Select(price =>
            $"One more {(price.Kind != "lab" ? $"unit of {Quoted(price.Name)}" : price.Name.Length == 0 ? "lab" : $"lab of the kind {Quoted(price.Name)}")} was worth {NumberText.Money(price.PerTick ?? 0)} a tick."));
}
