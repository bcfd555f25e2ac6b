using System.Diagnostics;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>
/// Each type of event as the rest of a sentence that begins with its actor. The state adds detail, but every sentence
/// must do without it, because a damaged log has none.
/// </summary>
internal static class EventSentences
{
    public static string WhatWasDone(FoldedEvent folded) => folded.Fact switch
    {
        null => $"is named on a {Quoted(folded.Stored.Type)} event that cannot be read",
        PortfolioDefined defined => Defined(defined),
        DecisionMade decision => Decided(decision),
        CommandDispatched sent => Dispatched(sent, folded),
        LabNotified told => $"told a lab of the event at version {told.About}, through the queue {Quoted(told.Queue)}",
        TaskEvent fact => AboutTask(fact, TaskInLab(fact.Project, fact.Task, fact.Lab), folded),
        LabDown down => WentDown(down),
        LabUp up => $"reported that lab {Quoted(up.Lab)} is working",
        ReportRejected rejected =>
            $"sent the report {Quoted(rejected.ReportId)}{Concerning(rejected.Report, folded)}, "
            + $"which was rejected ({Word(rejected.Code)})",
        PortfolioRevised => "revised the portfolio",
        PortfolioPaused => "paused the portfolio",
        PortfolioArchived => "archived the portfolio",
        PortfolioResumed => "resumed the portfolio",
        DecisionRequested => "asked for a new decision",
        ProjectHeld held => $"put project {Quoted(held.Project)} on hold",
        ProjectDropped dropped => $"dropped project {Quoted(dropped.Project)}",
        ProjectResumed resumed => $"resumed project {Quoted(resumed.Project)}",
        TaskPinned pin => Pinned(pin),
        TaskUnpinned unpinned => $"unpinned {TaskOf(unpinned.Project, unpinned.Task)}",
        ProposalAccepted accepted =>
            $"{(accepted.Changed ? "changed" : "accepted")} the proposal at version {accepted.Proposal}, "
            + $"and so started {Starts(accepted.Start)}",
        ProposalRejected rejected => $"rejected the proposal at version {rejected.Proposal}",
        _ => throw NoSentence(folded),
    };

    private static string Defined(PortfolioDefined defined)
    {
        string projects = NumberText.Count(defined.Portfolio.Projects.Length, "project");
        string labs = NumberText.Count(defined.Portfolio.Labs.Length, "lab");
        return $"defined the portfolio {Quoted(defined.Portfolio.Name)}, with {projects} and {labs}, "
            + $"to start at {ReportedTimes.Show(defined.Start)}";
    }

    private static string Decided(DecisionMade decision)
    {
        string sentence = $"{(decision.Proposal is true ? "proposed" : "decided")} to start {Starts(decision.Start)}";
        if (decision.ExpectedProfit is { } profit)
        {
            sentence += $", expecting a profit of {NumberText.Money(profit)}";
            sentence += decision.ProvenOptimal ? ", which is proven the best" : "";
        }

        return decision.Fallback is { } cause
            ? $"{sentence}. The priority rule answered, because {WhyFallback(cause)}"
            : sentence;
    }

    private static string WhyFallback(string cause) => cause switch
    {
        "deadline" => "the planner ran out of time",
        "memory" => "the planner ran out of memory",
        "error" => "the planner failed",
        "stall" => "the planner would have left every lab idle",
        "size" => "there was no time to read the whole portfolio",
        _ => $"of {Quoted(cause)}",
    };

    private static string Dispatched(CommandDispatched sent, FoldedEvent folded)
    {
        string which = TaskOfCommand(sent.CommandId, folded) is { } task ? $"for {task}" : Quoted(sent.CommandId);
        return $"sent the command {which} to the queue {Quoted(sent.Queue)}";
    }

    private static string WentDown(LabDown down)
    {
        string sentence = $"reported that lab {Quoted(down.Lab)} is down{Until(down.Until)}";
        return down.Lost is { } lost
            ? $"{sentence}. It lost {TaskOf(lost.Project, lost.Task)}, at a cost of {Amount(lost.Cost)}"
            : sentence;
    }

    private static string Pinned(TaskPinned pin)
    {
        string where = pin.Lab is { } lab ? $" in lab {Quoted(lab)}" : "";
        string price = pin.ExpectedCost is { } cost ? $". That was expected to cost {CostOf(cost)}" : "";
        return $"pinned {TaskOf(pin.Project, pin.Task)}, to start at its next chance{where}{price}";
    }

    /// <summary>In the report's own words, which may name nothing that exists.</summary>
    private static string Concerning(Report report, FoldedEvent folded) => report switch
    {
        LabStatusReport about => $" on lab {Quoted(about.Lab)}",
        TaskReport { Project: { } project, Task: { } task } => $" on {TaskOf(project, task)}",
        TaskReport { CommandId: { } id } => $" on {TaskOfCommand(id, folded) ?? $"the command {Quoted(id)}"}",
        _ => "",
    };

    private static string? TaskOfCommand(CommandId command, FoldedEvent folded) =>
        folded.After?.AttemptOf(command) is { } attempt ? TaskOf(attempt.Project, attempt.Task) : null;

    private static string AboutTask(TaskEvent fact, string task, FoldedEvent folded) => fact switch
    {
        TaskStarted => $"reported that {task} started",
        TaskCompleted done => Completed(done, task) + Consequence(fact, folded),
        TaskDeclined => $"reported that lab {Quoted(fact.Lab)} declines {TaskOf(fact.Project, fact.Task)}",
        FinishRevised estimate =>
            $"reported that {task} is expected to end at {ReportedTimes.Show(estimate.ExpectedFinishAt)}",
        CommandUnclaimed flag => $"flagged that nobody had picked up {task} by {ReportedTimes.Show(flag.DueAt)}",
        TaskOverdue flag => $"flagged {task} as overdue: it was due at {ReportedTimes.Show(flag.DueAt)}",
        TaskAborted aborted => $"aborted {task}, at a cost of {Amount(aborted.Cost)}{Consequence(fact, folded)}",
        CommandWithdrawn => $"withdrew the command for {task}",
        TaskCorrected corrected => $"corrected {task}: {List(Changes(corrected))}{Consequence(fact, folded)}",
        _ => throw NoSentence(folded),
    };

    private static string Completed(TaskCompleted done, string task)
    {
        string result = done.Success ? "succeeded" : "failed";
        string outcome = done.Outcome is null ? "" : $" with the outcome {Quoted(done.Outcome)}";
        string sentence = $"reported that {task} {result}{outcome}, at a cost of {Amount(done.Cost)}";
        return done.Inferred.Count > 0
            ? $"{sentence}. The daemon filled in {List(done.Inferred.Select(UserText.Printable))}"
            : sentence;
    }

    private static string Consequence(TaskEvent fact, FoldedEvent folded)
    {
        ProjectState? before = folded.Before?.Projects.GetValueOrDefault(fact.Project);
        ProjectState? after = folded.After?.Projects.GetValueOrDefault(fact.Project);
        return (before, after) switch
        {
            ({ HasFailed: false }, { HasFailed: true }) => ". That ends the project",
            ({ Final: null }, { Final: { } final }) =>
                $". That completes the project, which earns {Amount(final.Revenue ?? 0)}",
            ({ CurrentTask: null }, { CurrentTask: not null }) => ". That reopens the project",
            ({ ManualStatus: not ManualStatus.Closed }, { ManualStatus: ManualStatus.Closed }) =>
                ". That drops the project",
            (not null, _) when fact is TaskCompleted && before.TaskNamed(fact.Task) != before.CurrentTask =>
                ". The result no longer counts",
            _ => "",
        };
    }

    private static IEnumerable<string> Changes(TaskCorrected corrected) =>
        BookingChange.Between(corrected.Old, corrected.New, Quoted, ReportedTimes.Show)
            .Select(change => $"its {Word(change.Value)} from {change.Old} to {change.New}")
            .DefaultIfEmpty("a time, by less than a second");

    private static UnreachableException NoSentence(FoldedEvent folded) =>
        new($"The event {folded.Stored.Type} has no sentence.");
}
