using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Comparing;

/// <param name="Contenders">The first is the baseline for the others.</param>
/// <param name="Settings">Shared by all. The planner and the deadline are filled in for each entry.</param>
public sealed record ComparisonPlan(
    ImmutableArray<Portfolio> Portfolios, ImmutableArray<Contender> Contenders, ImmutableArray<TimeSpan> Deadlines, int Runs, PlanSettings Settings)
{
    /// <summary>A decision with no answer closes the labs for good, as in the paper, in place of the fallback.</summary>
    public bool CloseLabs { get; init; }
}

/// <summary>Plays every contender through the same futures, one run at a time so that none takes a core from another.</summary>
public sealed class Comparison : IDisposable
{
    private const int FuturesToCountDecisions = 8;

    private readonly RunCache? _kept;
    private readonly Queue<(ContenderRuns Entry, int Run)> _turns = [];
    private FittedPolicy? _judge;

    /// <param name="kept">Where finished runs are kept and found again. Null keeps none.</param>
    public Comparison(ComparisonPlan plan, RunCache? kept = null)
    {
        (Plan, _kept) = (plan, kept);
        foreach (Portfolio portfolio in plan.Portfolios)
        {
            ContenderRuns[] entries = [.. plan.Deadlines.SelectMany(deadline => EntriesFor(portfolio, deadline))];
            Entries = Entries.AddRange(entries);

            // Future by future, so that an interruption leaves the contenders level, and a busy spell falls on all alike.
            foreach ((ContenderRuns, int) turn in from run in Enumerable.Range(0, plan.Runs) from entry in entries where !entry.Has(run) select (entry, run))
            {
                _turns.Enqueue(turn);
            }
        }
    }

    public ComparisonPlan Plan { get; }

    /// <summary>By portfolio, then deadline, then contender.</summary>
    public ImmutableArray<ContenderRuns> Entries { get; } = [];

    public int RunsLeft => _turns.Count;

    /// <summary>If every decision takes its whole deadline. A planner that proves its answer takes less.</summary>
    public double SecondsLeft() => _turns
        .GroupBy(turn => turn.Entry.Portfolio, turn => turn.Entry.Deadline.TotalSeconds, (IEqualityComparer<Portfolio>)ReferenceEqualityComparer.Instance)
        .Sum(deadlines => DecisionsInARun(deadlines.Key) * deadlines.Sum());

    /// <summary>Plays one of <see cref="RunsLeft"/>. A contender that throws gives up only that entry's remaining runs.</summary>
    public void PlayNext(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (ContenderRuns entry, int run) = _turns.Peek();
        try
        {
            if (entry.Failure is null)
            {
                Policy judge = JudgeOf(entry.Portfolio, cancellation);
                entry.Contender.WarmUp?.Invoke();
                SimulatedRun finished = Simulator.Run(judge, entry.Settings, run, entry.Contender.Decide, Plan.CloseLabs);
                entry.Add(finished);
                _kept?.Add(entry, Plan.CloseLabs, finished);
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            entry.Failure = $"Run {run} failed: {error.Message} ({error.GetType().Name})";
        }

        _turns.Dequeue();
    }

    public void Dispose() => _judge?.Dispose();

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
            var entry = new ContenderRuns(portfolio, contender, Plan.Settings with { Planner = contender.Name, Deadline = deadline }, baseline);
            baseline ??= entry;
            foreach (SimulatedRun run in _kept?.Find(entry, Plan.CloseLabs).Where(run => run.Run >= 0 && run.Run < Plan.Runs) ?? [])
            {
                entry.Add(run);
            }

            yield return entry;
        }
    }

    private Policy JudgeOf(Portfolio portfolio, CancellationToken cancellation)
    {
        if (_judge is null || !ReferenceEquals(_judge.Policy.Problem.Situation.Portfolio, portfolio))
        {
            var next = new FittedPolicy(Situation.AtStart(portfolio), cancellation);
            _judge?.Dispose();
            _judge = next;
        }

        return _judge.Policy;
    }
}
