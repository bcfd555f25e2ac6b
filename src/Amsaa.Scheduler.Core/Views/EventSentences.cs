using System.Diagnostics;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>What each type of event says, to follow its actor. The state adds to a sentence, but a damaged log has none.</summary>
internal static class EventSentences
{
    public static string WhatWasDone(FoldedEvent step) => step.Fact switch
    {
        null => $"is named on a {Quoted(step.Stored.Type)} event that cannot be read",
        PortfolioDefined { Portfolio: var portfolio } defined =>
            $"defined the portfolio {Quoted(portfolio.Name)}, with {NumberText.Count(portfolio.Projects.Length, "project")} and {NumberText.Count(portfolio.Labs.Length, "lab")}, to start at {ReportedTimes.Show(defined.Start)}",
        DecisionMade decision => Decided(decision),
        CommandDispatched sent => $"sent the command {(step.After?.AttemptOf(sent.CommandId) is { } attempt ? $"for {TaskOf(attempt.Project, attempt.Task)}" : Quoted(sent.CommandId))} to the queue {Quoted(sent.Queue)}",
        LabNotified told => $"told a lab of the event at version {told.About}, through the queue {Quoted(told.Queue)}",
        TaskEvent fact => AboutTask(fact, $"{TaskOf(fact.Project, fact.Task)} in lab {Quoted(fact.Lab)}", step),
        LabDown down => $"reported that lab {Quoted(down.Lab)} is down{(down.Until is { } back ? $" until {ReportedTimes.Show(back)}" : ", with no return date")}"
            + (down.Lost is { } lost ? $". It lost {TaskOf(lost.Project, lost.Task)}, at a cost of {Amount(lost.Cost)}" : ""),
        LabUp up => $"reported that lab {Quoted(up.Lab)} is working",
        ReportRejected rejected => $"sent the report {Quoted(rejected.ReportId)}{Concerning(rejected.Report, step)}, which was rejected ({Word(rejected.Code)})",
        PortfolioRevised => "revised the portfolio",
        PortfolioPaused => "paused the portfolio",
        PortfolioArchived => "archived the portfolio",
        PortfolioResumed => "resumed the portfolio",
        DecisionRequested => "asked for a new decision",
        ProjectHeld held => $"put project {Quoted(held.Project)} on hold",
        ProjectDropped dropped => $"dropped project {Quoted(dropped.Project)}",
        ProjectResumed resumed => $"resumed project {Quoted(resumed.Project)}",
        TaskPinned pin => $"pinned {TaskOf(pin.Project, pin.Task)}, to start at its next chance{(pin.Lab is { } lab ? $" in lab {Quoted(lab)}" : "")}"
            + (pin.ExpectedCost is { } cost ? $". That was expected to cost {NumberText.Money(cost.Mean, cost.High - cost.Mean)}" : ""),
        TaskUnpinned unpinned => $"unpinned {TaskOf(unpinned.Project, unpinned.Task)}",
        ProposalAccepted accepted => $"{(accepted.Changed ? "changed" : "accepted")} the proposal at version {accepted.Proposal}, and so started {Starts(accepted.Start)}",
        ProposalRejected rejected => $"rejected the proposal at version {rejected.Proposal}",
        _ => throw NoSentence(step),
    };

    /// <summary>Why the priority rule answered.</summary>
    public static string Fallback(string cause) => cause switch
    {
        "deadline" => "the planner ran out of time",
        "memory" => "the planner ran out of memory",
        "error" => "the planner failed",
        "stall" => "the planner would have left every lab idle",
        "size" => "there was no time to read the whole portfolio",
        _ => $"of {Quoted(cause)}",
    };

    private static string Decided(DecisionMade decision) =>
        $"{(decision.Proposal is true ? "proposed" : "decided")} to start {Starts(decision.Start)}"
        + (decision.ExpectedProfit is { } profit ? $", expecting a profit of {NumberText.Money(profit)}{(decision.ProvenOptimal ? ", which is proven the best" : "")}" : "")
        + (decision.Fallback is { } cause ? $". The priority rule answered, because {Fallback(cause)}" : "");

    /// <summary>In the report's own words, which may name nothing that exists.</summary>
    private static string Concerning(Report report, FoldedEvent step) => report switch
    {
        LabStatusReport about => $" on lab {Quoted(about.Lab)}",
        TaskReport { Project: { } project, Task: { } task } => $" on {TaskOf(project, task)}",
        TaskReport { CommandId: { } command } => $" on {(step.After?.AttemptOf(command) is { } attempt ? TaskOf(attempt.Project, attempt.Task) : $"the command {Quoted(command)}")}",
        _ => "",
    };

    private static string AboutTask(TaskEvent fact, TaskId task, FoldedEvent step) => fact switch
    {
        TaskStarted => $"reported that {task} started",
        TaskCompleted done => $"reported that {task} {(done.Success ? "succeeded" : "failed")}"
            + (done.Outcome is { } outcome ? $" with the outcome {Quoted(outcome)}" : "") + $", at a cost of {Amount(done.Cost)}"
            + (done.Inferred.Count > 0 ? $". The daemon filled in {List(done.Inferred.Select(UserText.Printable))}" : "") + Consequence(fact, step),
        TaskDeclined => $"reported that lab {Quoted(fact.Lab)} declines {TaskOf(fact.Project, fact.Task)}",
        FinishRevised estimate => $"reported that {task} is expected to end at {ReportedTimes.Show(estimate.ExpectedFinishAt)}",
        CommandUnclaimed flag => $"flagged that nobody had picked up {task} by {ReportedTimes.Show(flag.DueAt)}",
        TaskOverdue flag => $"flagged {task} as overdue: it was due at {ReportedTimes.Show(flag.DueAt)}",
        TaskAborted aborted => $"aborted {task}, at a cost of {Amount(aborted.Cost)}{Consequence(fact, step)}",
        CommandWithdrawn => $"withdrew the command for {task}",
        TaskCorrected corrected => $"corrected {task}: {List(Changes(corrected.Old, corrected.New))}{Consequence(fact, step)}",
        _ => throw NoSentence(step),
    };

    private static string Consequence(TaskEvent fact, FoldedEvent step) => (step.Before?.Projects.GetValueOrDefault(fact.Project), step.After?.Projects.GetValueOrDefault(fact.Project)) switch
    {
        ({ HasFailed: false }, { HasFailed: true }) => ". That ends the project",
        ({ Final: null }, { Final: { } final }) => $". That completes the project, which earns {Amount(final.Revenue ?? 0)}",
        ({ CurrentTask: null }, { CurrentTask: not null }) => ". That reopens the project",
        ({ ManualStatus: not ManualStatus.Closed }, { ManualStatus: ManualStatus.Closed }) => ". That drops the project",
        ({ } before, _) when fact is TaskCompleted && before.TaskNamed(fact.Task) != before.CurrentTask => ". The result no longer counts",
        _ => "",
    };

    private static IEnumerable<string> Changes(Booking old, Booking now) =>
        BookingChange.Between(old, now, Quoted, ReportedTimes.Show)
            .Select(change => $"its {Word(change.Value)} from {change.Old} to {change.New}")
            .DefaultIfEmpty("a time, by less than a second");

    private static UnreachableException NoSentence(FoldedEvent step) => new($"The event {step.Stored.Type} has no sentence.");
}
