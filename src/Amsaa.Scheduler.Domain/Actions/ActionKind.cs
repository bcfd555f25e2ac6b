using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>One thing that a person can do to a portfolio. The routes, their OpenAPI and the verbs are all made from this list.</summary>
/// <param name="Judge">Gives the event, or null if things are already so. It throws <c>RefusedException</c> otherwise.</param>
public sealed record ActionKind(
    string Name, string Summary, ImmutableArray<ActionField> Required, ImmutableArray<ActionField> Optional, Func<PortfolioState, ActionRequest, DateTimeOffset, PortfolioEvent?> Judge)
{
    public static readonly ActionField
        Reason = new("reason", FieldType.Text, "Why, for the audit trail."),
        By = new("by", FieldType.Text, "Your name, for the audit trail."),
        Project = new("project", FieldType.Text, "The project's id."),
        Task = new("task", FieldType.Text, "The task's id. By default the project's next task for a pin, and otherwise its latest."),
        Lab = new("lab", FieldType.Text, "The lab to run it. By default, any that suits."),
        CommandId = new("commandId", FieldType.Text, "The attempt's command, in place of the project and task."),
        Proposal = new("proposal", FieldType.Whole, "The version of the proposal."),
        Start = new("start", FieldType.Starts, "What to start in place of what was proposed."),
        Cost = new("cost", FieldType.Money, "What the attempt cost."),
        Success = new("success", FieldType.Flag, "Whether the task succeeded."),
        Outcome = new("outcome", FieldType.Text, "The task's true outcome."),
        StartedAt = new("startedAt", FieldType.Time, "When it really started."),
        FinishedAt = new("finishedAt", FieldType.Time, "When it really ended."),
        Rerun = new("rerun", FieldType.Flag, "Strike out the result, so that the task can run again. Its cost stays.");

    public static ImmutableArray<ActionKind> All { get; } =
    [
        new("hold", "Start nothing more on a project until it is resumed.", [Project, Reason], [By], ActionRules.Hold),
        new("drop", "Give up a project. A task that is running goes on.", [Project, Reason], [By], ActionRules.Drop),
        new("resume", "Undo a project's hold, drop or declines. With no project, undo the portfolio's pause or archiving.", [Reason], [Project, By], ActionRules.Resume),
        new("pin", "Start a task at its next chance, whatever the planner thinks of it.", [Project, Reason], [Task, Lab, By], ActionRules.Pin),
        new("unpin", "Leave a pinned task to the planner again.", [Project, Reason], [By], ActionRules.Unpin),
        new("abort", "Stop a running task, tell its lab, and drop its project.", [Reason], [Project, Task, CommandId, Cost, By], ActionRules.Abort),
        new("withdraw", "Take back a command that was never started, and tell its lab.", [Reason], [Project, Task, CommandId, By], ActionRules.Withdraw),
        new("correct", "Put right a task's cost, times, outcome or result.", [Reason], [Project, Task, CommandId, Cost, Success, Outcome, StartedAt, FinishedAt, Rerun, By], Corrections.Judge),
        new("accept", "Start what a proposal says, or a changed set of tasks.", [Proposal], [Start, Reason, By], Proposals.Accept),
        new("reject", "Start nothing of a proposal. The next comes with the next news.", [Proposal, Reason], [By], Proposals.Reject),
        new("replan", "Decide again now.", [Reason], [By], ActionRules.Replan),
        new("pause", "Make no decision until the portfolio is resumed. Reports are still taken.", [Reason], [By], ActionRules.Pause),
        new("archive", "Close a portfolio that has no work left to do.", [Reason], [By], ActionRules.Archive),
    ];

    public IEnumerable<ActionField> Fields => Required.Concat(Optional);

    public static ActionKind Named(string name) => All.First(kind => kind.Name == name);
}

public sealed record ActionField(string Name, FieldType Type, string Description);

public enum FieldType
{
    Text,
    Whole,
    Money,
    Flag,
    Time,

    /// <summary>A list of objects with a project, and perhaps a task and a lab.</summary>
    Starts,
}
