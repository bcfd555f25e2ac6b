using System.Runtime.CompilerServices;

namespace Amsaa.Search.Engine;

/// <summary>
/// One thread's view of a <see cref="Budget"/>, cheap enough for inner loops. Work that it stops returns at once with
/// a value that must not be used, so callers check <see cref="Stopped"/> afterwards.
/// </summary>
public sealed class BudgetMonitor(Budget budget)
{
    /// <summary>A unit of effort is a few nanoseconds, so the clock is read some tens of microseconds apart.</summary>
    private const int EffortBetweenChecks = 4096;

    private int _untilCheck;
    private volatile bool _stopped;

    public Budget Budget { get; private set; } = budget;

    public bool Stopped => _stopped;

    /// <summary>Counts work about to be done, and says whether to go on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Allows(int effort)
    {
        _untilCheck -= effort;
        return (_untilCheck > 0 || Check()) && !_stopped;
    }

    /// <summary>The same before a recursive call. It also stops when the stack is nearly full.</summary>
    public bool AllowsDescent(int effort)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            _stopped = true;
        }

        return Allows(effort);
    }

    /// <summary>May be called from another thread.</summary>
    public void Stop() => _stopped = true;

    public void Restart(Budget next)
    {
        Budget = next;
        _untilCheck = 0;
        _stopped = false;
    }

    private bool Check()
    {
        _untilCheck = EffortBetweenChecks;
        if (Budget.IsSpent)
        {
            _stopped = true;
        }

        return !_stopped;
    }
}
