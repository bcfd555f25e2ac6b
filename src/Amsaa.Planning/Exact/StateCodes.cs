using System.Numerics;
using Amsaa.Planning.Model;

namespace Amsaa.Planning.Exact;

/// <summary>
/// Packs a whole state into 64 bits: the time, and for each project a code that stands for a phase and the ticks left
/// in it. A stretch's codes run in order of ticks left, so time passes by subtraction.
/// </summary>
internal sealed class StateCodes
{
    /// <summary>Set in every key, since none may be 0.</summary>
    public const ulong InUse = 1UL << 63;

    /// <summary>Set once it is decided that nothing more starts at this time.</summary>
    public const ulong Waiting = 1UL << 62;

    private readonly int[] _firstCodeOfPhase;

    public StateCodes(Problem problem, Phases phases)
    {
        int[] codes = [.. problem.Chains.Select(_ => 1)];
        _firstCodeOfPhase = new int[phases.All.Count];
        for (int number = 1; number < phases.All.Count; number++)
        {
            Phase phase = phases.All[number];
            _firstCodeOfPhase[number] = codes[phase.Project] - (phase.Step < 0 ? 1 : 0);
            codes[phase.Project] += Math.Max(1, phase.MostTicks);
        }

        int bits = BitsFor(problem.LastUsefulTick + 1);
        TimeMask = (1UL << bits) - 1;
        Fields = new CodeField[codes.Length];
        for (int project = 0; project < codes.Length; project++)
        {
            Fields[project] = new CodeField(bits, (1 << BitsFor(codes[project])) - 1, Count);
            bits += BitsFor(codes[project]);
            Count += codes[project];
        }

        FitInAKey = bits <= 62;
    }

    public bool FitInAKey { get; }

    /// <summary>The time is in the lowest bits.</summary>
    public ulong TimeMask { get; }

    /// <summary>By project.</summary>
    public CodeField[] Fields { get; }

    /// <summary>Of all projects together.</summary>
    public int Count { get; }

    public int CodeOf(int phase, int ticksLeft) => _firstCodeOfPhase[phase] + ticksLeft;

    private static int BitsFor(int values) => BitOperations.Log2((uint)Math.Max(1, values - 1)) + 1;
}

/// <summary>Where a project's code is in a key.</summary>
/// <param name="First">Where its codes start in a list of all projects' codes.</param>
internal readonly record struct CodeField(int Shift, int Mask, int First)
{
    public int CodeIn(ulong key) => (int)(key >> Shift) & Mask;

    public ulong With(ulong key, int code) => (key & ~((ulong)Mask << Shift)) | ((ulong)code << Shift);
}
