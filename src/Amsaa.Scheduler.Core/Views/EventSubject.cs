using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Core.Views;

public static class EventSubject
{
    /// <summary>The one project that an event is about, if there is one.</summary>
    public static ProjectId? ProjectOf(FoldedEvent folded) => folded.Fact switch
    {
        TaskEvent fact => fact.Project,
        ProjectHeld fact => fact.Project,
        ProjectDropped fact => fact.Project,
        ProjectResumed fact => fact.Project,
        TaskPinned fact => fact.Project,
        TaskUnpinned fact => fact.Project,
        LabDown fact => fact.Lost?.Project,
        CommandDispatched fact => folded.After?.ProjectOfCommand.GetValueOrDefault(fact.CommandId),
        ReportRejected { Report: TaskReport report } =>
            folded.After?.ProjectOfCommand.GetValueOrDefault(report.CommandId ?? "") ?? report.Project,
        _ => null,
    };
}
