using Amsaa.Scheduler.Domain.Reports;
using static Amsaa.Scheduler.Domain.Actions.ActionField;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>How an action is asked for. Its route, its OpenAPI schema and its verb are all made from this.</summary>
public sealed class ActionKind
{
    private ActionKind(
        string name,
        string summary,
        ImmutableArray<ActionField> required,
        ImmutableArray<ActionField> optional,
        Func<GivenFields, PortfolioAction> read)
    {
        Name = name;
        Summary = summary;
        Required = required;
        Fields = [.. required, .. optional];
        Read = read;
    }

    public static ImmutableArray<ActionKind> All { get; } =
    [
        new(
            "hold",
            "Start nothing more on a project until it is resumed.",
            required: [Project, Reason],
            optional: [By],
            given => new HoldProject(given.RequiredProject())),
        new(
            "drop",
            "Give up a project. A task that is running goes on.",
            required: [Project, Reason],
            optional: [By],
            given => new DropProject(given.RequiredProject())),
        new(
            "resume",
            "Undo a project's hold, drop or declines. With no project, undo the portfolio's pause or archiving.",
            required: [Reason],
            optional: [Project, By],
            given => given.Name(Project) is { } project ? new ResumeProject(project) : new ResumePortfolio()),
        new(
            "pin",
            "Start a task at its next chance, whatever the planner thinks of it.",
            required: [Project, Reason],
            optional: [ActionField.Task, Lab, By],
            given => new PinTask(given.RequiredProject(), given.Name(ActionField.Task), given.Name(Lab))),
        new(
            "unpin",
            "Leave a pinned task to the planner again.",
            required: [Project, Reason],
            optional: [By],
            given => new UnpinTask(given.RequiredProject())),
        new(
            "abort",
            "Stop a running task, tell its lab, and drop its project.",
            required: [Reason],
            optional: [Project, ActionField.Task, ActionField.CommandId, Cost, By],
            given => new AbortTask(given.Attempt(), given[Cost]?.Money())),
        new(
            "withdraw",
            "Take back a command that was never started, and tell its lab.",
            required: [Reason],
            optional: [Project, ActionField.Task, ActionField.CommandId, By],
            given => new WithdrawCommand(given.Attempt())),
        new(
            "correct",
            "Put right a task's cost, times, outcome or result.",
            required: [Reason],
            optional:
            [
                Project, ActionField.Task, ActionField.CommandId,
                Cost, Success, Outcome, StartedAt, FinishedAt, Rerun, By,
            ],
            given => new CorrectAttempt(given.Attempt())
            {
                Cost = given[Cost]?.Money(),
                Success = given[Success]?.Flag(),
                Outcome = given.Name(Outcome),
                StartedAt = given[StartedAt]?.Time(),
                FinishedAt = given[FinishedAt]?.Time(),
                Rerun = given[Rerun]?.Flag() ?? false,
            }),
        new(
            "accept",
            "Start what a proposal says, or a changed set of tasks.",
            required: [Proposal],
            optional: [Start, Reason, By],
            given => new AcceptProposal(given.ProposalVersion(), given.Starts())),
        new(
            "reject",
            "Start nothing of a proposal. The next comes with the next news.",
            required: [Proposal, Reason],
            optional: [By],
            given => new RejectProposal(given.ProposalVersion())),
        new(
            "replan",
            "Decide again now.",
            required: [Reason],
            optional: [By],
            _ => new RequestDecision()),
        new(
            "pause",
            "Make no decision until the portfolio is resumed. Reports are still taken.",
            required: [Reason],
            optional: [By],
            _ => new PausePortfolio()),
        new(
            "archive",
            "Close a portfolio that has no work left to do.",
            required: [Reason],
            optional: [By],
            _ => new ArchivePortfolio()),
    ];

    public string Name { get; }

    public string Summary { get; }

    public ImmutableArray<ActionField> Required { get; }

    /// <summary>The required ones, then the optional ones.</summary>
    public ImmutableArray<ActionField> Fields { get; }

    internal Func<GivenFields, PortfolioAction> Read { get; }
}
