namespace Amsaa.Scheduler.Core.Tests.Simulation.Engine;

internal enum Fault
{
    Crash,
    Freeze,
    ClockSkew,
    ClockStep,
    StoreOutage,
    BrokerOutage,
    LostRequest,
    LostAnswer,

    /// <summary>A request takes effect after its caller has given up on it.</summary>
    LateRequest,
    Duplicate,

    /// <summary>A message is held back, so that later ones overtake it.</summary>
    Reordering,
    LostPlanHint,
    DeletedQueue,
    Decline,
    LabDown,
    LateTask,
    Hold,
    Withdrawal,
}

/// <summary>Says when something goes wrong. Each run leaves out some kinds, as one fault can hide another.</summary>
internal sealed class Faults(Loop loop)
{
    public static readonly TimeSpan StopAt = TimeSpan.FromSeconds(60);

    private readonly int[] _weights = [.. Enum.GetValues<Fault>().Select(_ => loop.Dice.Any([0, 1, 1, 3]))];

    public HashSet<Fault> Struck { get; } = [];

    public bool HaveStopped => loop.Now >= StopAt;

    public bool Strikes(Fault fault, double chance, string where)
    {
        if (HaveStopped || !loop.Dice.Chance(chance * _weights[(int)fault]))
        {
            return false;
        }

        Struck.Add(fault);
        loop.Note($"FAULT {fault}: {where}");
        return true;
    }
}
