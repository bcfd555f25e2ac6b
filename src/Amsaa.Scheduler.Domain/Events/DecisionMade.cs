using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.Events;

/// <summary>
/// What starts, why, and all that is needed to decide it again. It shares no type with the planners, so that they can
/// change without changing what is stored.
/// </summary>
public sealed record DecisionMade : PortfolioEvent
{
    /// <summary>The last event that the planner knew of.</summary>
    public required long PlannedOnVersion { get; init; }

    public required DateTimeOffset PlannedFor { get; init; }

    public required string Planner { get; init; }

    public required int PlannerVersion { get; init; }

    /// <summary>The version of Amsaa Scheduler that made it. Release 0.1.0 left this out.</summary>
    public string? Release { get; init; }

    public required DecisionSettings Settings { get; init; }

    /// <summary>Below 2^53, so a reader that uses doubles gets it exactly.</summary>
    public required ulong Seed { get; init; }

    public required DecisionWork Work { get; init; }

    public required double ElapsedMs { get; init; }

    /// <summary>Why the priority rule answered instead: deadline, memory, error, stall or size.</summary>
    public string? Fallback { get; init; }

    public string? Error { get; init; }

    /// <summary>True when nothing starts until a person accepts it, and otherwise left out.</summary>
    public bool? Proposal { get; init; }

    public required IReadOnlyList<CommandedStart> Start { get; init; }

    public double? ExpectedProfit { get; init; }

    public double? StandardError { get; init; }

    public double? UpperBound { get; init; }

    public required bool ProvenOptimal { get; init; }

    public required IReadOnlyList<RunnerUp> Alternatives { get; init; }

    public required IReadOnlyList<RecordedPrice> Prices { get; init; }
}

public sealed record DecisionSettings(
    bool NeverStall, int Threads, long MemoryCapBytes, double? DeadlineMs = null, int? Scenarios = null);

public sealed record DecisionWork(int Scenarios, int PriceSteps, int Proofs);

/// <param name="Pinned">True when a pin and not the planner chose it, and otherwise left out.</param>
public sealed record CommandedStart(
    CommandId CommandId, ProjectId Project, TaskId Task, LabId Lab, bool? Pinned = null);

public sealed record PossibleStart(ProjectId Project, TaskId Task, LabId Lab);

/// <summary>An alternative: starts that the planner weighed and did not take.</summary>
public sealed record RunnerUp(
    IReadOnlyList<PossibleStart> Start, bool TooCloseToCall, double? GivesUp = null, double? StandardError = null);

/// <param name="Kind">Either lab or resource.</param>
public sealed record RecordedPrice(string Kind, string Name, double? PerTick = null);
