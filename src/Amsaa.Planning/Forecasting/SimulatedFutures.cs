using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Pricing;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Forecasting;

/// <summary>A situation played to its end many times by the fitted policy.</summary>
internal sealed class SimulatedFutures
{
    // Keeps these futures apart from any that a planner drew from the same seed.
    private const ulong ForecastStream = 0x666F7265_00000000;

    private readonly Situation _situation;
    private readonly double[] _profits;

    // By the portfolio's projects.
    private readonly List<long>[] _finishes;
    private readonly int[] _failures;

    /// <param name="first">What starts now. Null leaves that to the policy.</param>
    /// <param name="pin">A task that starts at its first chance.</param>
    /// <param name="onTaskStarted">Called for each task in each future.</param>
    public SimulatedFutures(
        Situation situation,
        ImmutableArray<TaskStart>? first,
        int runs,
        ulong seed,
        CancellationToken cancellation,
        (int Project, int Task)? pin = null,
        Action<PlayedTask>? onTaskStarted = null)
    {
        _situation = situation;
        _profits = new double[runs];
        _finishes = [.. situation.Projects.Select(_ => new List<long>())];
        _failures = new int[situation.Projects.Length];
        ProfitsLessLuck = new double[runs];

        using var fitted = new FittedPolicy(situation, cancellation);
        Policy = fitted.Policy is PricePolicy ? ForecastPolicy.Prices : ForecastPolicy.Priority;
        Problem problem = fitted.Policy.Problem;
        ImmutableArray<Chain> chains = problem.Chains;
        void Notify(ChainStep step, int from, int to) => onTaskStarted(Played(problem, step, from, to));
        var rollout = new Rollout(fitted.Policy)
        {
            PinnedTask = pin is { } pinned ? problem.NumberOf(pinned.Project, pinned.Task) : -1,
            OnTaskStarted = onTaskStarted is null ? null : Notify,
        };
        ImmutableArray<int> starts = first is { } known ? ChainsStartedBy(known, chains) : rollout.FirstChoice();
        var monitor = new BudgetMonitor(Budget.For(null, cancellation));
        double discount = situation.Portfolio.DiscountAt(situation.Now);
        UpperBound = situation.Profit + (discount * fitted.UpperBound);
        for (int run = 0; run < runs; run++)
        {
            rollout.DrawByProject(SeededRandom.Mix(seed, ForecastStream), run);
            ProfitsLessLuck[run] = situation.Profit + (discount * rollout.Play(starts, monitor));
            _profits[run] = ProfitsLessLuck[run] + (discount * rollout.Luck);
            cancellation.ThrowIfCancellationRequested();
            RecordResults(rollout, chains);
        }
    }

    public ForecastPolicy Policy { get; }

    /// <summary>No way of scheduling can expect more. Null when there are no prices to prove it.</summary>
    public double? UpperBound { get; }

    public double[] ProfitsLessLuck { get; }

    public IReadOnlyList<double> Profits => _profits;

    public Percentiles<double> Profit => PercentilesOf(_profits);

    public ProjectForecast ForecastOf(int project)
    {
        double runs = _profits.Length;
        int successes = _finishes[project].Count;
        int failures = _failures[project];
        Percentiles<long>? finish = successes > 0 ? PercentilesOf(_finishes[project]) : null;
        return new ProjectForecast(
            _situation.Portfolio.Projects[project].Id.Value,
            ChanceOfSuccess: successes / runs,
            ChanceOfFailure: failures / runs,
            ChanceOfDrop: (runs - successes - failures) / runs,
            finish,
            DatesOf(finish));
    }

    /// <summary>By nearest rank, so that each is a value that some future really had.</summary>
    public static Percentiles<T> PercentilesOf<T>(IEnumerable<T> values)
    {
        T[] sorted = [.. values.Order()];
        T At(int tenths) => sorted[((sorted.Length * tenths) - 1) / 10];
        return new Percentiles<T>(At(1), At(5), At(9));
    }

    private static ImmutableArray<int> ChainsStartedBy(ImmutableArray<TaskStart> starts, ImmutableArray<Chain> chains)
    {
        bool IsStarted(int number) => starts.Any(start => start.Project == chains[number].Index);
        return [.. Enumerable.Range(0, chains.Length).Where(IsStarted)];
    }

    private PlayedTask Played(Problem problem, ChainStep step, int from, int to)
    {
        int project = problem.Chains[step.Project].Index;
        int tasksAhead = step.Task - problem.FirstTaskOf(step.Project);
        return new PlayedTask(project, _situation.Projects[project].Task + tasksAhead, from, to);
    }

    private void RecordResults(Rollout rollout, ImmutableArray<Chain> chains)
    {
        for (int number = 0; number < chains.Length; number++)
        {
            (int step, int time) = rollout.LastStepOf(number);
            _failures[chains[number].Index] += step == ChainStep.Failed ? 1 : 0;
            if (step == ChainStep.Finished)
            {
                _finishes[chains[number].Index].Add(_situation.Now + time);
            }
        }
    }

    private Percentiles<DateTimeOffset>? DatesOf(Percentiles<long>? ticks)
    {
        Portfolio portfolio = _situation.Portfolio;
        if (ticks is null || portfolio.Start is not { } start)
        {
            return null;
        }

        double ticksOnCalendar = (DateTimeOffset.MaxValue - start) / portfolio.Tick;
        if (ticks.P90 >= ticksOnCalendar)
        {
            return null;
        }

        DateTimeOffset At(long tick) => start.AddTicks(tick * portfolio.Tick.Ticks);
        return new Percentiles<DateTimeOffset>(At(ticks.P10), At(ticks.P50), At(ticks.P90));
    }
}

/// <summary>A task in one future. Times are in ticks from the present, when a running task is taken to start.</summary>
internal readonly record struct PlayedTask(int Project, int Task, int From, int To);
