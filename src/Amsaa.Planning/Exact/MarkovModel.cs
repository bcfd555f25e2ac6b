using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Exact;

/// <summary>All that the exact search looks up, by state code. It never changes, so threads share it.</summary>
internal sealed class MarkovModel : IDisposable
{
    private MarkovModel(Problem problem, Phases phases, StateCodes codes, PhaseValues values)
    {
        Problem = problem;
        Codes = codes;
        Values = values;
        DecodedPhases = new DecodedPhase[codes.Count];
        List<CodeMove> moves = [];
        for (int number = 1; number < phases.All.Count; number++)
        {
            Phase phase = phases.All[number];
            for (int ticks = Math.Min(1, phase.MostTicks); ticks <= phase.MostTicks; ticks++)
            {
                int code = codes.Fields[phase.Project].First + codes.CodeOf(number, ticks);
                DecodedPhases[code] = new DecodedPhase(
                    Row: values.RowOf(number),
                    RentRow: ticks == 0 ? 0 : values.RentRowOf(phase.Task),
                    TicksLeft: ticks,
                    PaysBefore: values.PaysBefore[number] - ticks,
                    phase.Task,
                    phase.Step,
                    FirstMove: moves.Count,
                    MoveCount: phase.Moves.Length);
            }

            foreach (Move move in phase.Moves)
            {
                moves.Add(new CodeMove(move.Chance, codes.CodeOf(move.Phase, move.Ticks), EndsTask: move.Ticks == 0));
            }
        }

        Moves = [.. moves];
        Root = StateCodes.InUse;
        for (int project = 0; project < problem.Chains.Length; project++)
        {
            int ready = phases.ReadyFor[problem.Chains[project].FirstStep];
            Root = codes.Fields[project].With(Root, codes.CodeOf(ready, 0));
        }
    }

    public Problem Problem { get; }

    public StateCodes Codes { get; }

    public PhaseValues Values { get; }

    /// <summary>By a project's <see cref="CodeField.First"/> plus its code.</summary>
    public DecodedPhase[] DecodedPhases { get; }

    public CodeMove[] Moves { get; }

    /// <summary>Every project ready for its first step, even those that are running it.</summary>
    public ulong Root { get; }

    /// <summary>Null if the budget ran out.</summary>
    public static MarkovModel? Build(Problem problem, Automata automata, CurveFamily curves, Budget budget)
    {
        var values = PhaseValues.Find(problem, automata.Phases, curves, budget);
        return values is null ? null : new MarkovModel(problem, automata.Phases, automata.Codes, values);
    }

    public void Dispose() => Values.Dispose();
}

/// <summary>What one project's code stands for. All zeros is a project that has ended.</summary>
/// <param name="RentRow">The rent of what it holds.</param>
/// <param name="TicksLeft">In its stretch. It is 0 unless a task is running.</param>
/// <param name="PaysBefore">From this time on it can earn nothing more.</param>
internal readonly record struct DecodedPhase(
    int Row, int RentRow, int TicksLeft, int PaysBefore, int Task, int Step, int FirstMove, int MoveCount)
{
    public bool IsReady => TicksLeft == 0 && MoveCount > 0;
}

internal readonly record struct CodeMove(double Chance, int Code, bool EndsTask);
