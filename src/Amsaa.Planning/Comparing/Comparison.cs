using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Comparing;

/// <summary>Plays every contender through the same futures, one run at a time so that each has all the cores.</summary>
public sealed class Comparison : IDisposable
{
    private const int FuturesToCountDecisions = 8;

    private readonly RunCache? _cache;
    private readonly Queue<(ContenderRuns Entry, int Run)> _pending = [];
    private FittedPolicy? _luckPolicy;

    /// <param name="cache">Where finished runs are saved and found again. Null saves none.</param>
    public Comparison(ComparisonPlan plan, RunCache? cache = null)
    {
        Plan = plan;
        _cache = cache;
        foreach (Portfolio portfolio in plan.Portfolios)
        {
            ContenderRuns[] entries = [.. plan.Deadlines.SelectMany(deadline => EntriesFor(portfolio, deadline))];
            Entries = Entries.AddRange(entries);

            // Future by future, so that an interruption leaves the contenders level and a busy machine slows all alike.
            for (int run = 0; run < plan.Runs; run++)
            {
                foreach (ContenderRuns entry in entries.Where(entry => !entry.Has(run)))
                {
                    _pending.Enqueue((entry, run));
                }
            }
        }
    }

    public ComparisonPlan Plan { get; }

    /// <summary>By portfolio, then deadline, then contender.</summary>
    public ImmutableArray<ContenderRuns> Entries { get; } = [];

    public int RunsLeft => _pending.Count;

    /// <summary>If every decision takes its whole deadline. A planner that proves its answer takes less.</summary>
    public double SecondsLeft() => _pending
        .Select(pending => pending.Entry)
        .GroupBy<ContenderRuns, Portfolio>(entry => entry.Portfolio, ReferenceEqualityComparer.Instance)
        .Sum(entries => DecisionsInARun(entries.Key) * entries.Sum(entry => entry.Deadline.TotalSeconds));

    /// <summary>Plays the next run. If a contender throws, only that entry's remaining runs are given up.</summary>
    public void PlayNext(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (ContenderRuns entry, int run) = _pending.Peek();
        try
        {
            if (entry.Failure is null)
            {
                Policy luckPolicy = LuckPolicyFor(entry.Portfolio, cancellation);
                entry.Contender.WarmUp?.Invoke();
                SimulatedRun finished = Simulator.Run(
                    luckPolicy, entry.Settings, run, entry.Contender.Decide, Plan.CloseLabs);
                entry.Add(finished);
                _cache?.Add(entry, Plan.CloseLabs, finished);
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            entry.Failure = $"Run {run} failed: {error.Message} ({error.GetType().Name})";
        }

        _pending.Dequeue();
    }

    public void Dispose() => _luckPolicy?.Dispose();

    private static double DecisionsInARun(Portfolio portfolio)
    {
        var problem = new Problem(Situation.AtStart(portfolio));
        var rollout = new Rollout(new PriorityPolicy(problem));
        ImmutableArray<int> first = rollout.FirstChoice();
        return Enumerable.Range(0, FuturesToCountDecisions).Average(future =>
        {
            rollout.Draw(0, future);
            rollout.Play(first, new BudgetMonitor(Budget.Unlimited));
            return 1 + rollout.NewsTimes;
        });
    }

    private IEnumerable<ContenderRuns> EntriesFor(Portfolio portfolio, TimeSpan deadline)
    {
        ContenderRuns? baseline = null;
        foreach (Contender contender in Plan.Contenders)
        {
            PlanSettings settings = Plan.Settings with { Planner = contender.Name, Deadline = deadline };
            var entry = new ContenderRuns(portfolio, contender, settings, baseline);
            baseline ??= entry;
            List<SimulatedRun> saved = _cache?.Find(entry, Plan.CloseLabs) ?? [];
            foreach (SimulatedRun run in saved.Where(run => run.Run >= 0 && run.Run < Plan.Runs))
            {
                entry.Add(run);
            }

            yield return entry;
        }
    }

    private Policy LuckPolicyFor(Portfolio portfolio, CancellationToken cancellation)
    {
        if (_luckPolicy is null || !ReferenceEquals(_luckPolicy.Policy.Problem.Situation.Portfolio, portfolio))
        {
            var next = new FittedPolicy(Situation.AtStart(portfolio), cancellation);
            _luckPolicy?.Dispose();
            _luckPolicy = next;
        }

        return _luckPolicy.Policy;
    }
}
