using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Rivals;

/// <summary>
/// A Markov state of the true problem, moved on in place. A choice starts one task or waits, and a chance settles
/// whether and how one task ends now, so no state has more moves than there are projects or outcomes.
/// </summary>
/// <remarks>A start earns its task's expected cost and revenue at once, so starting nothing more is worth 0.</remarks>
internal sealed class MarkovState
{
    /// <summary>The move that starts nothing more until the next news, or in which a task does not end yet.</summary>
    public const int Pass = -1;

    private const int Never = int.MaxValue;
    private const int Choosing = -1;
    private const int Over = -2;

    private readonly Problem _problem;
    private readonly ProjectPosition[] _positions;
    private readonly int[] _free;
    private ulong _positionsKey;
    private bool _hasNews = true;

    // The project whose task may end now, or Choosing, or Over.
    private int _dueProject;

    /// <summary>Begins at the problem's present.</summary>
    public MarkovState(Problem problem)
    {
        _problem = problem;
        _positions = new ProjectPosition[problem.Chains.Length];
        _free = problem.FreeNow();
        Array.Fill(_positions, ProjectPosition.Idle(ChainStep.Failed));
        for (int project = 0; project < _positions.Length; project++)
        {
            Chain chain = problem.Chains[project];
            Put(project, chain.IsRunning ? Running(chain.FirstStep, 0) : ProjectPosition.Idle(chain.FirstStep));
            Committed += chain.IsRunning ? problem.RewardOf(chain.FirstStep, 0) : 0;
        }

        AdvanceTime();
    }

    /// <summary>What the tasks that were already running are expected to earn.</summary>
    public double Committed { get; }

    public int Time { get; private set; }

    public ReadOnlySpan<ProjectPosition> Positions => _positions;

    public bool IsChoice => _dueProject == Choosing;

    public bool IsOver => _dueProject == Over;

    /// <summary>A 64-bit hash of the state, never 0.</summary>
    public ulong Key => IsOver ? 1 : SeededRandom.Mix(_positionsKey, ((ulong)Time << 1) + (_hasNews ? 1UL : 0)) | 2;

    /// <summary>At a chance, the step that may end now.</summary>
    public ref readonly ChainStep Due => ref _problem.Steps[_positions[_dueProject].Step];

    public void CopyFrom(MarkovState other)
    {
        other._positions.CopyTo(_positions, 0);
        other._free.CopyTo(_free, 0);
        Time = other.Time;
        _positionsKey = other._positionsKey;
        _hasNews = other._hasNews;
        _dueProject = other._dueProject;
    }

    public bool CanStart(int project) =>
        _positions[project] is { Step: >= 0 and int step, IsRunning: false }
        && _problem.Chains[project].Release <= Time && _problem.Pools.Fits(_problem.Steps[step].Task, _free);

    /// <summary>At a chance, the move that takes place if the task is to end with this outcome.</summary>
    public int MoveFor(int outcome) => EndIf(outcome) == Time ? outcome : Pass;

    /// <summary>At a chance, the odds of a move, given that the task has not ended sooner.</summary>
    public double OddsOf(int move)
    {
        double possible = 0;
        double matching = 0;
        for (int outcome = 0; outcome < Due.Odds.Length; outcome++)
        {
            if (EndIf(outcome) >= Time)
            {
                possible += Due.Odds[outcome];
                matching += MoveFor(outcome) == move ? Due.Odds[outcome] : 0;
            }
        }

        return matching / possible;
    }

    /// <summary>Makes a move, and returns its reward.</summary>
    /// <param name="move">A project at a choice, an outcome at a chance, or <see cref="Pass"/>.</param>
    public double Make(int move)
    {
        double reward = 0;
        if (IsChoice && move == Pass)
        {
            _hasNews = false;
        }
        else if (IsChoice)
        {
            int step = _positions[move].Step;
            reward = _problem.RewardOf(step, Time);
            _problem.Pools.Take(_problem.Steps[step].Task, _free);
            Put(move, Running(step, Time));
        }
        else if (move == Pass)
        {
            Put(_dueProject, Running(_positions[_dueProject].Step, _positions[_dueProject].Start));
        }
        else
        {
            _hasNews = true;
            _problem.Pools.GiveBack(Due.Task, _free);
            Put(_dueProject, ProjectPosition.Idle(_problem.Endings[Due.FirstEnding + move].Next));
        }

        AdvanceTime();
        return reward;
    }

    /// <summary>When the task that is due ends, if it has this outcome.</summary>
    private int EndIf(int outcome) =>
        _positions[_dueProject].Start + _problem.Endings[Due.FirstEnding + outcome].Duration;

    private ProjectPosition Running(int step, int start)
    {
        ref readonly ChainStep running = ref _problem.Steps[step];
        int soonest = Never;
        for (int outcome = 0; outcome < running.Odds.Length; outcome++)
        {
            int end = start + _problem.Endings[running.FirstEnding + outcome].Duration;
            soonest = running.Odds[outcome] > 0 && end > Time ? Math.Min(soonest, end) : soonest;
        }

        return new ProjectPosition(step, start, soonest);
    }

    private void Put(int project, ProjectPosition position)
    {
        _positionsKey += position.Hash - _positions[project].Hash;
        _positions[project] = position;
    }

    /// <summary>Lets time pass until there is something to choose or to find out.</summary>
    private void AdvanceTime()
    {
        while (true)
        {
            int soonest = Never;
            for (int project = 0; project < _positions.Length; project++)
            {
                if (_positions[project].SoonestEnd < soonest)
                {
                    (soonest, _dueProject) = (_positions[project].SoonestEnd, project);
                }
            }

            if (soonest == Time)
            {
                return;
            }

            int release = _problem.NextRelease(Time);
            bool isChoice = _hasNews && AnyCanStart();
            if (isChoice || Math.Min(soonest, release) == Never)
            {
                _dueProject = isChoice ? Choosing : Over;
                return;
            }

            Time = Math.Min(soonest, release);
            _hasNews = release <= soonest;
        }
    }

    private bool AnyCanStart()
    {
        for (int project = 0; project < _positions.Length; project++)
        {
            if (CanStart(project))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Where a project stands. A negative step means that it has ended.</summary>
    internal readonly record struct ProjectPosition(int Step, int Start, int SoonestEnd)
    {
        public bool IsRunning => SoonestEnd != Never;

        public ulong Hash => Step < 0 ? 0 : SeededRandom.Mix((ulong)Step, ((ulong)Start << 32) + (ulong)SoonestEnd);

        public static ProjectPosition Idle(int step) => new(step, 0, Never);
    }
}
