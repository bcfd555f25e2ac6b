using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Asks a planner about a state, and turns its answer into the event to store.</summary>
public static class DecisionRecorder
{
    /// <param name="plan">Decides with <paramref name="settings"/>.</param>
    public static DecisionMade Of(
        PortfolioState state,
        DateTimeOffset plannedFor,
        PlanSettings settings,
        Func<Situation, Decision> plan,
        Func<CommandId> newCommandId)
    {
        var input = new PlannerInput(state, plannedFor);
        Decision decision = plan(input.Situation);
        return new DecisionMade
        {
            PlannedOnVersion = state.Version,
            PlannedFor = plannedFor,
            Planner = settings.Planner,
            PlannerVersion = Planners.VersionOf(settings.Planner),
            Release = Releases.Current,
            Settings = RecordOf(settings),
            Seed = settings.Seed,
            Work = new DecisionWork(decision.Work.Scenarios, decision.Work.PriceSteps, decision.Work.Proofs),
            ElapsedMs = Math.Round(decision.Elapsed.TotalMilliseconds, 3),
            Fallback = decision.Fallback?.ToString().ToLowerInvariant(),
            Error = decision.Error is { } error ? $"{error.GetType().Name}: {error.Message}" : null,
            Proposal = state.Portfolio.RequireApproval ? true : null,
            Start = [.. input.StartsWith(decision.Starts).Select(Command)],
            ExpectedProfit = Finite(decision.ExpectedProfit),
            StandardError = Finite(decision.StandardError),
            UpperBound = input.IsExact ? Finite(decision.UpperBound) : null,
            ProvenOptimal = input.IsExact && decision.ProvenOptimal,
            Alternatives = [.. decision.Alternatives.Select(alternative => RecordOf(alternative, input))],
            Prices = [.. decision.Prices.Where(price => !price.IsStandIn()).Select(RecordOf)],
        };

        // The pinned starts come first.
        CommandedStart Command(PossibleStart start, int index) =>
            new(newCommandId(), start.Project, start.Task, start.Lab, Pinned: index < input.Pinned.Count ? true : null);
    }

    private static DecisionSettings RecordOf(PlanSettings settings) => new(
        settings.NeverStall,
        settings.Threads,
        settings.MemoryCapBytes,
        settings.Deadline?.TotalMilliseconds,
        settings.Scenarios);

    private static RunnerUp RecordOf(Alternative alternative, PlannerInput input) => new(
        input.StartsWith(alternative.Starts),
        alternative.TooCloseToCall,
        Finite(alternative.GivesUp),
        Finite(alternative.StandardError));

    private static RecordedPrice RecordOf(CapacityPrice price) =>
        new(price.Kind.ToString().ToLowerInvariant(), price.Name, Finite(price.PerTick));

    // JSON has no infinity, and a figure that cannot be stored must not keep the labs waiting.
    private static double? Finite(double? number) => number is { } value && double.IsFinite(value) ? value : null;
}
