using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Exact;

/// <summary>
/// Each project as a small automaton. A phase is either being ready for a step, or a stretch of a running task in which
/// it cannot end. Phases with the same future are one phase, so histories that no longer matter merge.
/// </summary>
/// <remarks>A task's expected cost and revenue are booked at its start, so phases carry no money.</remarks>
internal sealed class Phases
{
    public const int Ended = 0;

    private readonly Problem _problem;
    private readonly Dictionary<ulong, int> _bySignature = [];

    public Phases(Problem problem)
    {
        _problem = problem;
        ReadyFor = new int[problem.Steps.Length];
        for (int step = problem.Steps.Length - 1; step >= 0; step--)
        {
            Move start = Stretches(problem.Steps[step]);
            ReadyFor[step] = All.Count;
            All.Add(new Phase(problem.Steps[step].Project, problem.Steps[step].Task, step, [start]));
        }
    }

    /// <summary>A phase leads only to phases before it.</summary>
    public List<Phase> All { get; } = [new Phase(-1, -1, -1, [])];

    /// <summary>By step.</summary>
    public int[] ReadyFor { get; }

    /// <summary>Adds the step's stretches from the last back, and returns the move into the first.</summary>
    private Move Stretches(ChainStep step)
    {
        int[] order = [.. Enumerable.Range(0, step.Odds.Length).Where(i => step.Odds[i] > 0)];
        int DurationOf(int i) => _problem.Endings[step.FirstEnding + i].Duration;
        Array.Sort(order, (a, b) => (DurationOf(b), a).CompareTo((DurationOf(a), b)));

        Move goOn = default;
        List<Move> moves = [];
        for (int at = 0; at < order.Length;)
        {
            int duration = DurationOf(order[at]);
            double mass = goOn.Chance;
            moves.Clear();
            for (; at < order.Length && DurationOf(order[at]) == duration; at++)
            {
                int next = _problem.Endings[step.FirstEnding + order[at]].Next;
                Merge(moves, new Move(step.Odds[order[at]], next < 0 ? Ended : ReadyFor[next], 0));
                mass += step.Odds[order[at]];
            }

            if (goOn.Chance > 0)
            {
                moves.Add(goOn);
            }

            int ticks = duration - (at < order.Length ? DurationOf(order[at]) : 0);
            Move[] normalised = [.. moves.Select(move => move with { Chance = move.Chance / mass })];
            goOn = new Move(mass, Stretch(step, normalised, ticks), ticks);
        }

        return goOn with { Chance = 1 };
    }

    private static void Merge(List<Move> moves, Move move)
    {
        int same = moves.FindIndex(other => other.Phase == move.Phase);
        if (same < 0)
        {
            moves.Add(move);
        }
        else
        {
            moves[same] = move with { Chance = move.Chance + moves[same].Chance };
        }
    }

    private int Stretch(ChainStep step, Move[] moves, int ticks)
    {
        ulong signature = SeededRandom.Mix(_problem.Pools.NeedsHashOf(step.Task), (ulong)step.Project);
        foreach (Move move in moves)
        {
            signature = SeededRandom.Mix(signature, BitConverter.DoubleToUInt64Bits(move.Chance));
            signature = SeededRandom.Mix(signature, ((ulong)move.Phase << 32) + (ulong)move.Ticks);
        }

        if (_bySignature.TryAdd(signature, All.Count))
        {
            All.Add(new Phase(step.Project, step.Task, -1, moves));
        }

        Phase phase = All[_bySignature[signature]];
        phase.MostTicks = Math.Max(phase.MostTicks, ticks);
        return _bySignature[signature];
    }
}

/// <param name="Step">The step that it is ready for, or -1 for a stretch.</param>
/// <param name="Moves">
/// When ready, the one move that starts the task. For a stretch, all that can happen at its end. If the task can run
/// on, that move is last.
/// </param>
internal sealed record Phase(int Project, int Task, int Step, Move[] Moves)
{
    /// <summary>The longest that a stretch can have left to run. It is 0 for the other phases.</summary>
    public int MostTicks { get; set; }
}

/// <param name="Ticks">The length of the stretch that is entered, or 0 if the task has ended.</param>
internal readonly record struct Move(double Chance, int Phase, int Ticks);
