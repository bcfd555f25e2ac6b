using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>A decision is made again from inputs that it records itself, so a forger must not choose them.</summary>
internal static class DecisionClaims
{
    // A planner can run out of time in its first stage, which is given a little more than this.
    private const double LeastShareOfDeadline = 0.1;

    /// <summary>Null when the daemon could have recorded these inputs, whatever its planner.</summary>
    public static string? FaultInInputs(StoredEvent stored, DecisionMade made, ulong seed, PortfolioState plannedOn) =>
        made switch
        {
            _ when stored.Actor != Actors.Daemon =>
                $"its actor is {UserText.Quote(stored.Actor)}, and only the daemon decides",
            _ when made.Seed != seed =>
                $"its seed is {made.Seed}, but the hash of version {made.PlannedOnVersion} gives {seed}",
            _ when made.PlannedFor < plannedOn.RecordedAt =>
                $"it is planned for a time before version {made.PlannedOnVersion} was recorded",
            _ when made.PlannedFor > stored.RecordedAt =>
                "it is planned for a time after it was recorded, "
                + "which only a clock set back at that moment could explain",
            _ when DecisionRules.DueAt(plannedOn) is not { } due || due > made.PlannedFor =>
                "no decision was due at the time that it is planned for",
            _ when HasNegativeWork(made) || !made.Settings.NeverStall =>
                "its work or its settings are none that the daemon records",
            _ => null,
        };

    public static FallbackCause? CauseOf(DecisionMade made) =>
        Enum.TryParse(made.Fallback, ignoreCase: true, out FallbackCause cause) && Enum.IsDefined(cause) ? cause : null;

    /// <summary>Null when it claims no fallback, or one that could have happened.</summary>
    public static string? FaultInFallback(DecisionMade made, Situation situation, CancellationToken cancellation) =>
        CauseOf(made) switch
        {
            null when made.Fallback is not null => $"there is no fallback {UserText.Quote(made.Fallback)}",
            null when made.Error is not null => "it records an error but no fallback",
            FallbackCause.Error when made.Error is null => "it claims that the planner failed, but records no error",
            FallbackCause.Deadline when !CouldHaveRunOutOfTime(made) =>
                "it claims that time ran out, but took little of its deadline",
            FallbackCause.Stall when situation.Projects.Any(project => project.Stage == ProjectStage.Running) =>
                "it claims that every lab would have stood idle, but a task was running",
            FallbackCause.Size when !CouldBeTooLarge(situation, cancellation) =>
                "it claims that the portfolio was too large to read, but one of this size is read under any deadline",
            _ => null,
        };

    private static bool HasNegativeWork(DecisionMade made) =>
        made.Work.Scenarios < 0 || made.Work.PriceSteps < 0 || made.Work.Proofs < 0 || made.ElapsedMs < 0;

    private static bool CouldHaveRunOutOfTime(DecisionMade made) =>
        made.ElapsedMs + 1 >= made.Settings.DeadlineMs * LeastShareOfDeadline;

    private static bool CouldBeTooLarge(Situation situation, CancellationToken cancellation)
    {
        var noTime = new PlanSettings { Planner = "priority", Deadline = TimeSpan.Zero };
        return Planners.Decide(situation, noTime, cancellation).Fallback == FallbackCause.Size;
    }
}
