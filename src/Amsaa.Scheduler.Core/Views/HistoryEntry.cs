using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>An event in plain words. The texts are safe to print, but are not HTML.</summary>
/// <param name="Sentence">Who did what.</param>
/// <param name="Reason">As the person or the lab gave it.</param>
/// <param name="Details">Further lines, such as the differences that a revision made.</param>
public sealed record HistoryEntry(
    long Version,
    string Type,
    string Actor,
    DateTimeOffset OccurredAt,
    DateTimeOffset RecordedAt,
    string Sentence,
    string? Reason,
    IReadOnlyList<string> Details)
{
    public static HistoryEntry Of(FoldedEvent folded) => new(
        folded.Stored.Version,
        UserText.Printable(folded.Stored.Type),
        UserText.Printable(folded.Stored.Actor),
        folded.Stored.OccurredAt,
        folded.Stored.RecordedAt,
        $"{Who(folded.Stored.Actor)} {EventSentences.WhatWasDone(folded)}.",
        ReasonFor(folded.Fact) is [_, ..] reason ? UserText.Printable(reason) : null,
        [.. DetailsOf(folded)]);

    /// <summary>The work that a project had done or was doing when the portfolio began.</summary>
    public static IEnumerable<string> InitialProgressOf(Project project)
    {
        foreach ((TaskId task, Outcome outcome) in DoneBefore(project))
        {
            string done = TaskOf(project.Id, task);
            yield return $"Before the start, {done} had ended with the outcome {Quoted(outcome.Id)}.";
        }

        if (project.Running is { } running)
        {
            TaskId task = project.Tasks[project.Done.Length].Id;
            yield return $"At the start, {TaskOf(project.Id, task)} was running in lab {Quoted(running.Lab)}.";
        }
    }

    private static IEnumerable<string> DetailsOf(FoldedEvent folded) => folded switch
    {
        { Fact: PortfolioRevised revised, Before: { } before } =>
            Differences.Between(before.Portfolio, revised.Portfolio).Select(difference => difference.ToString()),
        { Fact: PortfolioDefined defined } => defined.Portfolio.Projects.SelectMany(InitialProgressOf),
        _ => [],
    };

    private static string? ReasonFor(PortfolioEvent? fact) => fact switch
    {
        IActionEvent action => action.Reason,
        ReportRejected rejected => rejected.Reason,
        IReportEvent { Report: LabStatusReport report } => report.Reason,
        IReportEvent { Report: DeclineReport report } => report.Reason,
        IReportEvent { Report: FinishReport report } => report.Reason,
        _ => null,
    };
}
