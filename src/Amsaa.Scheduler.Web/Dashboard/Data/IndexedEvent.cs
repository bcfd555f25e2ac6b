using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>The little that finding and plotting events needs of one.</summary>
/// <param name="IsNews">It called for a decision.</param>
/// <param name="ExpectedProfit">Null unless it is a decision that estimated it.</param>
internal sealed record IndexedEvent(long Version, EventCategory Kind, string Actor, DateTimeOffset At, bool IsNews, ProjectId[] Projects, double? ExpectedProfit)
{
    public static IndexedEvent Of(FoldedEvent step) => new(
        step.Stored.Version,
        step.Fact switch
        {
            DecisionMade => EventCategory.Decision,
            ProposalAccepted or ProposalRejected => EventCategory.Answer,
            IActionEvent or PortfolioDefined => EventCategory.Action,
            IReportEvent => EventCategory.Report,
            ReportRejected or TaskOverdue or CommandUnclaimed => EventCategory.Warning,
            _ => EventCategory.Delivery,
        },
        step.Stored.Actor,
        step.Stored.RecordedAt,
        step.After?.NewsVersion == step.Stored.Version,
        step.Fact switch
        {
            DecisionMade decision => [.. decision.Start.Select(start => start.Project)],
            ProposalAccepted accepted => [.. accepted.Start.Select(start => start.Project)],
            ProposalRejected => [.. step.Before?.Proposal?.Start.Select(start => start.Project) ?? []],
            _ => EventSubject.ProjectOf(step) is { } project ? [project] : [],
        },
        (step.Fact as DecisionMade)?.ExpectedProfit);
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
