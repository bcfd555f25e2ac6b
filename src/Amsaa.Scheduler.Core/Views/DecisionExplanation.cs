using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>A decision in sentences: what was known then, and what the alternatives were worth.</summary>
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
    public static DecisionExplanation Of(
        FoldedEvent folded, DecisionMade decision, PortfolioState state, IEnumerable<FoldedEvent> news) => new(
        folded.Stored.Portfolio,
        HistoryEntry.Of(folded),
        [.. news.Select(HistoryEntry.Of)],
        [.. WhatWasKnown(state, decision.PlannedFor)],
        [.. BasisOf(decision, state)],
        [.. decision.Alternatives.Select(Describe).DefaultIfEmpty("The planner recorded no alternative.")],
        [.. WhyProjectsWaited(state, decision)],
        Answer: []);

    private static string Describe(RunnerUp other) =>
        $"Starting {Starts(other.Start)} {WaitingReason.GivesUp(other, NumberText.Money)}.";

    private static IEnumerable<string> WhyProjectsWaited(PortfolioState state, DecisionMade decision)
    {
        foreach (ProjectState project in state.ProjectsInOrder)
        {
            if (WaitingReason.Of(state, decision, project) is { } reason)
            {
                string why = $"Project {Quoted(project.Project.Id)}: {reason.Why}.";
                yield return string.Join(' ', reason.Evidence.Prepend(why));
            }
        }
    }

    private static IEnumerable<string> WhatWasKnown(PortfolioState state, DateTimeOffset then)
    {
        string profit = NumberText.Money(Books.ProfitOf(state).ToDouble());
        LabId[] labs = [.. state.Portfolio.Labs.Select(lab => lab.Id)];
        LabId[] down = [.. labs.Where(lab => state.IsDown(lab, then))];
        IEnumerable<LabId> free = labs.Except(down).Except(state.Running.Select(attempt => attempt.Lab));
        IEnumerable<IGrouping<string?, string>> projects = state.ProjectsInOrder
            .GroupBy(project => HeadingFor(state, project, then), project => Quoted(project.Project.Id))
            .Where(group => group.Key is not null);
        return
        [
            $"It was planned on version {state.Version}, for {ReportedTimes.Show(then)}, "
                + $"with the portfolio as of version {state.Revision}. The profit so far was {profit}.",
            $"Free labs: {List(free.Select(Quoted).DefaultIfEmpty("none"))}.",
            .. down.Select(lab => $"Lab {Quoted(lab)} was down{Until(state.Labs[lab].Until)}."),
            .. state.Running.Select(attempt => DescribeRunning(state, attempt)),
            .. state.Declines.Select(decline =>
                $"Lab {Quoted(decline.Lab)} had declined {TaskOf(decline.Project, decline.Task)}."),
            .. state.Pins.Select(pin =>
                $"A person had pinned {TaskOf(pin.Project, pin.Task)}, with the reason {Quoted(pin.Reason)}."),
            .. projects.Select(group => $"{group.Key}: {List(group)}."),
        ];
    }

    private static string DescribeRunning(PortfolioState state, Attempt attempt)
    {
        string task = TaskOf(attempt.Project, attempt.Task);
        string had = $"Lab {Quoted(attempt.Lab)} had {task} since {ReportedTimes.Show(attempt.StartedAt)}";
        if (Flags.IsUnclaimed(attempt))
        {
            return $"{had}, and had not picked it up.";
        }

        string due = ReportedTimes.Show(Flags.DueAt(state, attempt));
        return Flags.IsOverdue(state, attempt) ? $"{had}, overdue from {due}." : $"{had}, due by {due}.";
    }

    /// <summary>Null for a running project, which is listed with its lab.</summary>
    private static string? HeadingFor(PortfolioState state, ProjectState project, DateTimeOffset then) =>
        Statuses.Of(state, project) switch
        {
            ProjectStatus.Running => null,
            ProjectStatus.Waiting when state.ReleaseOf(project.Project) > then => "Projects not yet released",
            ProjectStatus.Waiting => "Projects that were ready",
            ProjectStatus.Failed => "Projects that had failed",
            ProjectStatus.Succeeded => "Projects that had succeeded",
            var status => $"Projects that were {Word(status)}",
        };

    private static IEnumerable<string> BasisOf(DecisionMade decision, PortfolioState state)
    {
        string[] work =
        [
            NumberText.Count(decision.Work.Scenarios, "scenario"),
            NumberText.Count(decision.Work.PriceSteps, "price step"),
            NumberText.Count(decision.Work.Proofs, "proof"),
        ];
        yield return $"The planner was {Quoted(decision.Planner)}, version {decision.PlannerVersion}, "
            + $"with the seed {decision.Seed}. In {decision.ElapsedMs:0.#} ms it finished {List(work)}.";
        if (decision.Error is { } error)
        {
            yield return $"It failed with {Quoted(error)}.";
        }

        yield return decision.ExpectedProfit is { } profit
            ? $"It expected a profit of {NumberText.Money(profit, decision.StandardError)} in all."
            : "It had no time to estimate the profit.";
        yield return ProofOf(decision);
        foreach (CommandedStart start in decision.Start.Where(start => start.Pinned is true))
        {
            yield return DescribePinned(state, start);
        }

        foreach (RecordedPrice price in decision.Prices.Where(price => price.PerTick >= NumberText.LeastAmount))
        {
            yield return $"One more {CapacityOf(price)} was worth {NumberText.Money(price.PerTick ?? 0)} a tick.";
        }
    }

    private static string ProofOf(DecisionMade decision) => decision switch
    {
        { ProvenOptimal: true } => "It proved that no other choice could expect more.",
        { UpperBound: { } bound } =>
            $"It proved that no way of scheduling could expect more than {NumberText.Money(bound)}.",
        _ => "It proved nothing.",
    };

    private static string DescribePinned(PortfolioState state, CommandedStart start)
    {
        string task = TaskOf(start.Project, start.Task);
        string chosen = $"A pin and not the planner chose {task}, and every alternative includes it.";
        return state.PinOn(start.Project)?.ExpectedCost is { } cost
            ? $"{chosen} When it was set, the pin was expected to cost {CostOf(cost)}."
            : chosen;
    }

    private static string CapacityOf(RecordedPrice price) => price switch
    {
        { Kind: "lab", Name: "" } => "lab",
        { Kind: "lab" } => $"lab of the kind {Quoted(price.Name)}",
        _ => $"unit of {Quoted(price.Name)}",
    };
}
