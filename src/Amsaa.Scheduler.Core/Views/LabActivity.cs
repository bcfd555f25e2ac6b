using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>What a lab is doing. The last three also describe an attempt that has not ended.</summary>
public enum LabActivity
{
    Down,
    Free,
    NotPickedUp,
    Overdue,
    Running,
}

public static class LabActivities
{
    public static LabActivity Of(PortfolioState state, LabId lab, Attempt? running, DateTimeOffset now) =>
        Of(state.IsDown(lab, now), running is null ? null : Of(state, running));

    public static LabActivity Of(LabView lab, AttemptView? running) =>
        Of(lab.Down, running is null ? null : Of(running));

    public static LabActivity Of(PortfolioState state, Attempt running) =>
        OfRunning(Flags.IsUnclaimed(running), Flags.IsOverdue(state, running));

    public static LabActivity Of(AttemptView running) => OfRunning(running.Unclaimed, running.Overdue);

    private static LabActivity Of(bool isDown, LabActivity? work) =>
        isDown ? LabActivity.Down : work ?? LabActivity.Free;

    private static LabActivity OfRunning(bool isUnclaimed, bool isOverdue) => (isUnclaimed, isOverdue) switch
    {
        (true, _) => LabActivity.NotPickedUp,
        (_, true) => LabActivity.Overdue,
        _ => LabActivity.Running,
    };
}
