using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>A report or an action does not fit the state. The message says why, and what to do.</summary>
public sealed class RefusedException(RejectionCode code, string reason) : Exception(reason)
{
    public RejectionCode Code => code;

    public static RefusedException NotAllowed(string reason) => new(RejectionCode.NotAllowed, reason);
}
