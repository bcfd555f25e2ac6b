using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Asks a planner about a state, and puts its answer into the words of the log.</summary>
public static class DecisionRecorder
{
    /// <param name="plan">Decides with <paramref name="settings"/>.</param>
    public static DecisionMade Of(PortfolioState state, DateTimeOffset plannedFor, PlanSettings settings, Func<Situation, Decision> plan, Func<CommandId> newCommandId)
    {
        var briefing = new PlannerInput(state, plannedFor);
        Decision decision = plan(briefing.Situation);
        return new DecisionMade
        {
            PlannedOnVersion = state.Version,
            PlannedFor = plannedFor,
            Planner = settings.Planner,
            PlannerVersion = Planners.VersionOf(settings.Planner),
            Release = Releases.Current,
            Settings = new DecisionSettings(settings.NeverStall, settings.Threads, settings.MemoryCapBytes, settings.Deadline?.TotalMilliseconds, settings.Scenarios),
            Seed = settings.Seed,
            Work = new DecisionWork(decision.Work.Scenarios, decision.Work.PriceSteps, decision.Work.Proofs),
            ElapsedMs = Math.Round(decision.Elapsed.TotalMilliseconds, 3),
            Fallback = decision.Fallback?.ToString().ToLowerInvariant(),
            Error = decision.Error is { } error ? $"{error.GetType().Name}: {error.Message}" : null,
            Proposal = state.Portfolio.RequireApproval ? true : null,
            Start = [.. briefing.StartsWith(decision.Starts).Select((start, i) =>
                new CommandedStart(newCommandId(), start.Project, start.Task, start.Lab, i < briefing.Pinned.Count ? true : null))],
            ExpectedProfit = Finite(decision.ExpectedProfit),
            StandardError = Finite(decision.StandardError),
            UpperBound = briefing.IsExact ? Finite(decision.UpperBound) : null,
            ProvenOptimal = briefing.IsExact && decision.ProvenOptimal,
            Alternatives = [.. decision.Alternatives.Select(other =>
                new RunnerUp(briefing.StartsWith(other.Starts), other.TooCloseToCall, Finite(other.GivesUp), Finite(other.StandardError)))],
            Prices = [.. decision.Prices.Where(price => !price.IsStandIn()).Select(price =>
                new RecordedPrice(price.Kind.ToString().ToLowerInvariant(), price.Name, Finite(price.PerTick)))],
        };
    }

    // JSON has no infinity, and a figure that cannot be stored must not keep the labs waiting.
    private static double? Finite(double? number) => number is { } value && double.IsFinite(value) ? value : null;
}
