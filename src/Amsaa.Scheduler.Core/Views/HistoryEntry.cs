using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>An event in plain words. The texts are safe to print, but are not HTML.</summary>
/// <param name="Sentence">Who did what.</param>
/// <param name="Reason">As the person or the lab gave it.</param>
/// <param name="Details">Further lines, such as the differences that a revision made.</param>
public sealed record HistoryEntry(
    long Version, string Type, string Actor, DateTimeOffset OccurredAt, DateTimeOffset RecordedAt, string Sentence, string? Reason, IReadOnlyList<string> Details)
{
    public static HistoryEntry Of(FoldedEvent step) => new(
        step.Stored.Version,
        UserText.Printable(step.Stored.Type),
        UserText.Printable(step.Stored.Actor),
        step.Stored.OccurredAt,
        step.Stored.RecordedAt,
        $"{SentenceParts.Who(step.Stored.Actor)} {EventSentences.WhatWasDone(step)}.",
        ReasonFor(step.Fact) is [_, ..] reason ? UserText.Printable(reason) : null,
        step switch
        {
            { Fact: PortfolioRevised revised, Before: { } before } => [.. Differences.Between(before.Portfolio, revised.Portfolio).Select(difference => difference.ToString())],
            { Fact: PortfolioDefined defined } => [.. defined.Portfolio.Projects.SelectMany(HeadStartOf)],
            _ => [],
        });

    public static IEnumerable<string> HeadStartOf(Project project) =>
    [
        .. SentenceParts.DoneBefore(project).Select(done => $"Before the start, {SentenceParts.TaskOf(project.Id, done.Task)} had ended with the outcome {SentenceParts.Quoted(done.Outcome.Id)}."),
        .. project.Running is { } running ? [$"At the start, {SentenceParts.TaskOf(project.Id, project.Tasks[project.Done.Length].Id)} was running in lab {SentenceParts.Quoted(running.Lab)}."] : (string[])[],
    ];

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
