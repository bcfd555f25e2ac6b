using System.Runtime.InteropServices;
using Amsaa.Planning.Model;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Planning.Anticipation;

/// <summary>
/// The scheduling problem as an X-MDP. A decision starts one task or waits for the next news, so a set of starts is a
/// run of decisions at one instant. A cost is booked when its task ends, since only then is it known.
/// </summary>
/// <remarks>A state is a hash of the endings seen, the time, and a <see cref="Position"/> for each project.</remarks>
internal sealed class SchedulingMdp(Problem problem, OfflineCache cache, BudgetMonitor monitor) : IMdp<Scenario>
{
    private const int TimeAt = 2;
    private const int PositionsAt = 3;

    private readonly OfflineSolver _offline = new(problem, cache, monitor);
    private readonly int[] _free = new int[problem.Pools.Count];
    private readonly int _wait = BestChoices.Wait(problem);

    public static int[] Root(Problem problem)
    {
        int[] state = new int[PositionsAt + (2 * problem.Chains.Length)];
        for (int project = 0; project < problem.Chains.Length; project++)
        {
            int start = problem.Chains[project].IsRunning ? 0 : Position.NotStarted;
            Positions(state.AsSpan())[project] = new Position(problem.FirstTaskOf(project), start);
        }

        return state;
    }

    public void ListDecisions(ReadOnlySpan<int> state, List<int> decisions)
    {
        ReadOnlySpan<Position> positions = Positions(state);
        problem.Pools.Capacity.CopyTo(_free);
        bool anyLeft = false;
        foreach (Position position in positions)
        {
            anyLeft |= !position.HasEnded;
            if (position.IsRunning)
            {
                problem.Pools.Take(position.Task, _free);
            }
        }

        for (int project = 0; project < positions.Length; project++)
        {
            Position position = positions[project];
            bool isReady = !position.HasEnded && !position.IsRunning;
            if (isReady && problem.Chains[project].Release <= state[TimeAt] && problem.Pools.Fits(position.Task, _free))
            {
                decisions.Add(project);
            }
        }

        if (anyLeft)
        {
            decisions.Add(_wait);
        }
    }

    public ulong Observe(ReadOnlySpan<int> state, int decision, Scenario scenario)
    {
        ulong seen = 0;
        if (decision == _wait)
        {
            NextNews(state, scenario, out seen);
        }

        return seen;
    }

    public double Advance(Span<int> state, int decision, Scenario scenario)
    {
        Span<Position> positions = Positions(state);
        if (decision != _wait)
        {
            positions[decision] = positions[decision] with { Start = state[TimeAt] };
            return 0;
        }

        int news = NextNews(state, scenario, out ulong seen);
        if (news == int.MaxValue)
        {
            positions.Fill(Position.Ended);
            return 0;
        }

        state[TimeAt] = news;
        MemoryMarshal.Cast<int, ulong>(state)[0] += seen;
        double reward = 0;
        for (int project = 0; project < positions.Length; project++)
        {
            Position position = positions[project];
            if (position.IsRunning && position.Start + scenario.Realizations[position.Task].Duration == news)
            {
                ref readonly TaskRealization ended = ref scenario.Realizations[position.Task];
                double revenue = ended.Next == ChainStep.Finished ? problem.Money.Revenue(project, news) : 0;
                reward += revenue - (ended.Cost * problem.Money.Discount(position.Start));
                positions[project] = ended.Next < 0 ? Position.Ended : new Position(ended.Next, Position.NotStarted);
            }
        }

        return reward;
    }

    public double OfflineValue(ReadOnlySpan<int> state, Scenario scenario) =>
        _offline.Solve(state[TimeAt], Positions(state), scenario);

    private static ReadOnlySpan<Position> Positions(ReadOnlySpan<int> state) =>
        MemoryMarshal.Cast<int, Position>(state[PositionsAt..]);

    private static Span<Position> Positions(Span<int> state) => MemoryMarshal.Cast<int, Position>(state[PositionsAt..]);

    /// <summary>When the next task ends or project is released, and a hash of the endings seen then.</summary>
    private int NextNews(ReadOnlySpan<int> state, Scenario scenario, out ulong seen)
    {
        ReadOnlySpan<Position> positions = Positions(state);
        int news = problem.NextRelease(state[TimeAt]);
        seen = 0;
        foreach (Position position in positions)
        {
            if (position.IsRunning)
            {
                ref readonly TaskRealization realization = ref scenario.Realizations[position.Task];
                int end = position.Start + realization.Duration;
                if (end <= news)
                {
                    seen = (end == news ? seen : 0) + realization.EndingHash;
                    news = end;
                }
            }
        }

        return news;
    }
}

/// <summary>The task that a project has reached, and when it started.</summary>
internal readonly record struct Position(int Task, int Start)
{
    public const int NotStarted = -1;

    public static Position Ended => new(-1, NotStarted);

    public bool HasEnded => Task < 0;

    public bool IsRunning => Start >= 0;
}
