using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>All that a portfolio's log says, up to <see cref="Version"/>. Only <see cref="Fold"/> makes one.</summary>
public sealed record PortfolioState
{
    public required Portfolio Portfolio { get; init; }

    public required DateTimeOffset Start { get; init; }

    /// <summary>The portfolio with its start filled in, even if its file gave none.</summary>
    public Portfolio PortfolioWithStart => Portfolio with { Start = Start };

    public long Version { get; init; }

    public DateTimeOffset RecordedAt { get; init; }

    /// <summary>The version that defined or last revised <see cref="Portfolio"/>.</summary>
    public long Revision { get; init; } = 1;

    public ManualStatus ManualStatus { get; init; }

    public required ImmutableDictionary<ProjectId, ProjectState> Projects { get; init; }

    public ImmutableDictionary<CommandId, ProjectId> ProjectOfCommand { get; init; } = [];

    /// <summary>By report id.</summary>
    public ImmutableDictionary<string, AcceptedReport> Reports { get; init; } = [];

    /// <summary>For the labs that have reported on themselves.</summary>
    public ImmutableDictionary<LabId, LabState> Labs { get; init; } = [];

    /// <summary>At most one a project, oldest first. Each lasts until its task has a result.</summary>
    public ImmutableList<TaskPinned> Pins { get; init; } = [];

    /// <summary>Tasks that a lab has declined, and is not asked to run again.</summary>
    public ImmutableList<PossibleStart> Declines { get; init; } = [];

    /// <summary>Notices that are still to be sent to labs, by the version of the event that each is about.</summary>
    public ImmutableSortedDictionary<long, LabNotice> Notices { get; init; } =
        ImmutableSortedDictionary<long, LabNotice>.Empty;

    /// <summary>The last event that changed what a planner would be told.</summary>
    public long NewsVersion { get; init; }

    /// <summary>The trace of that event, which the decision on it continues.</summary>
    public string NewsTrace { get; init; } = "";

    public DecisionMade? LastDecision { get; init; }

    /// <summary>0 before the first decision.</summary>
    public long LastDecisionVersion { get; init; }

    /// <summary>The version of the last proposal that was accepted or rejected.</summary>
    public long AnsweredProposal { get; init; }

    /// <summary>The last decision, if it awaits an answer and no news has superseded it.</summary>
    public DecisionMade? Proposal =>
        LastDecision is { Proposal: true } && LastDecisionVersion > Math.Max(AnsweredProposal, NewsVersion)
            ? LastDecision
            : null;

    public IEnumerable<ProjectState> ProjectsInOrder => Portfolio.Projects.Select(project => Projects[project.Id]);

    /// <summary>Every attempt that holds a lab, whether or not it counts, oldest first.</summary>
    public IEnumerable<Attempt> Running => ProjectsInOrder
        .Where(project => project.HoldsALab)
        .SelectMany(project => project.Attempts)
        .Where(attempt => attempt.End is null)
        .OrderBy(attempt => attempt.IssuedAt);

    public Attempt? AttemptOf(CommandId commandId) => ProjectOfCommand.TryGetValue(commandId, out ProjectId? project)
        ? Projects[project].Attempts.Last(attempt => attempt.CommandId == commandId)
        : null;

    public TaskPinned? PinOn(ProjectId project) => Pins.Find(pin => pin.Project == project);

    public bool IsDown(LabId lab, DateTimeOffset instant) =>
        Labs.GetValueOrDefault(lab) is { WentDown: true } outage && (outage.Until is null || instant < outage.Until);

    /// <summary>Ticks since the start, with their fraction.</summary>
    public double TicksAt(DateTimeOffset instant) => (instant - Start) / Portfolio.Tick;

    public DateTimeOffset ReleaseOf(Project project) => After(Start, new Ticks(project.Release));

    /// <summary>So many ticks later or earlier, as far as the calendar goes.</summary>
    public DateTimeOffset After(DateTimeOffset instant, Ticks length)
    {
        Int128 unbounded = instant.UtcTicks + ((Int128)length.Count * Portfolio.Tick.Ticks);
        return new DateTimeOffset((long)Int128.Clamp(unbounded, 0, DateTimeOffset.MaxValue.UtcTicks), TimeSpan.Zero);
    }

    /// <summary>Whole ticks, rounded down, and never less than 0.</summary>
    public Ticks TicksBetween(DateTimeOffset from, DateTimeOffset to) =>
        new(Math.Max(0, (to - from).Ticks / Portfolio.Tick.Ticks));
}

/// <summary>What a lab last reported of itself. <see cref="At"/> is when it happened, not when it arrived.</summary>
public sealed record LabState(DateTimeOffset At, bool WentDown, DateTimeOffset? Until);

/// <summary>Something that a lab must be told: that an attempt is off, or that its report was rejected.</summary>
public sealed record LabNotice(LabId Lab, DateTimeOffset At, CommandId? CancelledCommand, ReportRejected? Rejection);

public sealed record AcceptedReport(Report Report, long Version);
