using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>What a person asks for. <see cref="ActionKind.All"/> says what each one means.</summary>
public abstract record PortfolioAction
{
    /// <summary>Empty only when a proposal is accepted as it stands.</summary>
    public string Reason { get; init; } = "";

    /// <summary>Who they say they are.</summary>
    public string? By { get; init; }
}

public sealed record HoldProject(ProjectId Project) : PortfolioAction;

public sealed record DropProject(ProjectId Project) : PortfolioAction;

public sealed record ResumeProject(ProjectId Project) : PortfolioAction;

/// <param name="Task">Null for the project's next task.</param>
/// <param name="Lab">Null for any lab that suits.</param>
public sealed record PinTask(ProjectId Project, TaskId? Task = null, LabId? Lab = null) : PortfolioAction;

public sealed record UnpinTask(ProjectId Project) : PortfolioAction;

public sealed record AbortTask(AttemptReference Attempt, decimal? Cost = null) : PortfolioAction;

public sealed record WithdrawCommand(AttemptReference Attempt) : PortfolioAction;

/// <summary>A field that is null stays as it is booked.</summary>
public sealed record CorrectAttempt(AttemptReference Attempt) : PortfolioAction
{
    public decimal? Cost { get; init; }

    public bool? Success { get; init; }

    public string? Outcome { get; init; }

    public ReportedTime? StartedAt { get; init; }

    public ReportedTime? FinishedAt { get; init; }

    public bool Rerun { get; init; }

    internal bool ChangesResult => Success is not null || Outcome is not null;
}

/// <param name="Proposal">The version of the decision.</param>
/// <param name="Start">Null to start what was proposed.</param>
public sealed record AcceptProposal(long Proposal, ImmutableArray<ChosenStart>? Start = null) : PortfolioAction;

public sealed record RejectProposal(long Proposal) : PortfolioAction;

public sealed record RequestDecision : PortfolioAction;

public sealed record PausePortfolio : PortfolioAction;

public sealed record ResumePortfolio : PortfolioAction;

public sealed record ArchivePortfolio : PortfolioAction;

/// <summary>Names an attempt by its command, or else as the latest of a project or of one of its tasks.</summary>
public sealed record AttemptReference(CommandId? CommandId = null, ProjectId? Project = null, TaskId? Task = null);

/// <summary>The project's next task, in any free lab unless one is named.</summary>
public sealed record ChosenStart(ProjectId Project, TaskId? Task = null, LabId? Lab = null);
