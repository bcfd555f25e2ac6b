using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>As much of an event as pages need to find, filter and plot it.</summary>
/// <param name="IsNews">It called for a decision.</param>
/// <param name="ExpectedProfit">Null unless it is a decision that estimated it.</param>
internal sealed record IndexedEvent(
    long Version,
    EventCategory Category,
    string Actor,
    DateTimeOffset At,
    bool IsNews,
    ProjectId[] Projects,
    double? ExpectedProfit)
{
    public static IndexedEvent Of(FoldedEvent folded) => new(
        folded.Stored.Version,
        CategoryOf(folded.Fact),
        folded.Stored.Actor,
        folded.Stored.RecordedAt,
        IsNews: folded.After?.NewsVersion == folded.Stored.Version,
        ProjectsOf(folded),
        (folded.Fact as DecisionMade)?.ExpectedProfit);

    private static EventCategory CategoryOf(PortfolioEvent? fact) => fact switch
    {
        DecisionMade => EventCategory.Decision,
        ProposalAccepted or ProposalRejected => EventCategory.Answer,
        IActionEvent or PortfolioDefined => EventCategory.Action,
        IReportEvent => EventCategory.Report,
        ReportRejected or TaskOverdue or CommandUnclaimed => EventCategory.Warning,
        _ => EventCategory.Delivery,
    };

    private static ProjectId[] ProjectsOf(FoldedEvent folded) => folded.Fact switch
    {
        DecisionMade decision => [.. decision.Start.Select(start => start.Project)],
        ProposalAccepted accepted => [.. accepted.Start.Select(start => start.Project)],
        ProposalRejected => [.. folded.Before?.Proposal?.Start.Select(start => start.Project) ?? []],
        _ => EventSubject.ProjectOf(folded) is { } project ? [project] : [],
    };
}

internal enum EventCategory
{
    Decision,

    /// <summary>To a proposal.</summary>
    Answer,
    Action,
    Report,
    Warning,
    Delivery,
}
