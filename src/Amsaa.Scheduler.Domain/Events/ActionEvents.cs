using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Domain.Events;

/// <summary>Something that a person did. The stored event's actor says who.</summary>
public interface IActionEvent
{
    string Reason { get; }
}

public sealed record PortfolioRevised(string Reason, Portfolio Portfolio) : PortfolioEvent, IActionEvent;

public sealed record PortfolioPaused(string Reason) : PortfolioEvent, IActionEvent;

public sealed record PortfolioArchived(string Reason) : PortfolioEvent, IActionEvent;

/// <summary>Ends a pause, or takes the portfolio out of the archive.</summary>
public sealed record PortfolioResumed(string Reason) : PortfolioEvent, IActionEvent;

public sealed record DecisionRequested(string Reason) : PortfolioEvent, IActionEvent;

public sealed record ProjectHeld(ProjectId Project, string Reason) : PortfolioEvent, IActionEvent;

public sealed record ProjectDropped(ProjectId Project, string Reason) : PortfolioEvent, IActionEvent;

/// <summary>Ends a hold or a drop, and lets the labs that declined the project be asked again.</summary>
public sealed record ProjectResumed(ProjectId Project, string Reason) : PortfolioEvent, IActionEvent;

/// <param name="Lab">Null for any lab that suits.</param>
/// <param name="ExpectedCost">Null when it could not be worked out in time.</param>
public sealed record TaskPinned(
    ProjectId Project, TaskId Task, string Reason, LabId? Lab = null, OverrideCost? ExpectedCost = null)
    : PortfolioEvent, IActionEvent;

/// <summary>Expected profit given up, with its 95% interval. The ends are equal when it is exact.</summary>
public sealed record OverrideCost(double Mean, double Low, double High);

public sealed record TaskUnpinned(ProjectId Project, TaskId Task, string Reason) : PortfolioEvent, IActionEvent;

/// <summary>Stops a running task, and drops its project unless the task no longer counted.</summary>
/// <param name="Cost">What had been spent on it, not discounted.</param>
public sealed record TaskAborted(decimal Cost, string Reason) : TaskEvent, IActionEvent;

/// <summary>Takes back a command that was never started. The task is free to be commanded again.</summary>
public sealed record CommandWithdrawn(string Reason) : TaskEvent, IActionEvent;

public sealed record TaskCorrected(Booking Old, Booking New, string Reason) : TaskEvent, IActionEvent;

/// <param name="Proposal">The version of the decision.</param>
/// <param name="Start">What is commanded.</param>
/// <param name="Changed">The person chose other starts than those proposed.</param>
public sealed record ProposalAccepted(long Proposal, IReadOnlyList<CommandedStart> Start, bool Changed, string Reason)
    : PortfolioEvent, IActionEvent;

public sealed record ProposalRejected(long Proposal, string Reason) : PortfolioEvent, IActionEvent;
