using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Statistics;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Plus;

/// <summary>
/// Compares choices by playing each through the same sampled futures, with a policy making the later decisions. A
/// choice drops out once it is clearly behind. Only the number of futures played affects the result.
/// </summary>
internal sealed class Race(Policy policy, List<ImmutableArray<int>> choices, ulong seed, int threads)
{
    private const int FewestToJudge = 32;
    private const int EnoughForOne = 2000;
    private const int MostRunnersUp = 4;

    // In standard errors.
    private const double ClearlyBehind = 3.5;
    private const double TellsApart = 2;

    private readonly List<double>[] _values = [.. choices.Select(_ => new List<double>())];
    private readonly Rollout?[] _rollouts = new Rollout[threads];
    private readonly List<int> _racing = [.. Enumerable.Range(0, choices.Count)];
    private readonly double _tolerance = policy.Problem.TieTolerance;

    public int Scenarios { get; private set; }

    /// <param name="stopWhenClear">End early once one choice is left and its value is well estimated.</param>
    public void Run(int scenarios, bool stopWhenClear, Budget budget)
    {
        for (int judgeAt = FewestToJudge; Scenarios < scenarios && !budget.IsSpent; judgeAt += judgeAt / 2)
        {
            Play(Math.Min(judgeAt, scenarios) - Scenarios, budget);
            if (Scenarios < judgeAt)
            {
                return;
            }

            int leader = _racing.MaxBy(choice => Lead(choice, _racing[0]).Mean);
            _racing.RemoveAll(choice => Exceeds(Lead(leader, choice), ClearlyBehind));
            if (stopWhenClear && _racing.Count == 1 && Scenarios >= EnoughForOne)
            {
                return;
            }
        }
    }

    /// <summary>
    /// The first choice still in the race, unless another leads it by more than noise, or equals it and starts more.
    /// </summary>
    public int Winner()
    {
        int winner = _racing[0];
        double best = 0;
        foreach (int choice in Scenarios < FewestToJudge ? [] : _racing)
        {
            Estimate lead = Lead(choice, _racing[0]);
            double sureLead = lead.Mean - lead.StandardError;
            bool winsTie = sureLead >= best - _tolerance && choices[choice].Length > choices[winner].Length;
            if (sureLead > best + _tolerance || winsTie)
            {
                (winner, best) = (choice, sureLead);
            }
        }

        return winner;
    }

    public PlannerAnswer Report(int chosen)
    {
        var value = Estimate.Of(_values[chosen]);
        return new PlannerAnswer(choices[chosen])
        {
            Value = value.Count > 0 ? value.Mean : null,
            StandardError = value.Count > 1 ? value.StandardError : null,
            RunnersUp = [.. Enumerable.Range(0, choices.Count)
                .Where(other => other != chosen && Scenarios > 1)
                .Select(other => (Starts: choices[other], Lead: Lead(chosen, other)))
                .OrderBy(other => other.Lead.Mean)
                .Take(MostRunnersUp)
                .Select(other => RunnerUp(other.Starts, other.Lead))],
            Work = new WorkDone(Scenarios, 0, 0),
        };
    }

    private ValuedAlternative RunnerUp(ImmutableArray<int> starts, Estimate lead)
    {
        bool tooCloseToCall = Scenarios < FewestToJudge || !Exceeds(lead, TellsApart);
        return new ValuedAlternative(starts, Math.Max(0, lead.Mean), lead.StandardError, tooCloseToCall);
    }

    private bool Exceeds(Estimate lead, double standardErrors) =>
        lead.Mean > (standardErrors * lead.StandardError) + _tolerance;

    /// <summary>Of one choice over another, on the futures that both have played.</summary>
    private Estimate Lead(int choice, int other)
    {
        var lead = new Estimate();
        for (int i = 0; i < Math.Min(_values[choice].Count, _values[other].Count); i++)
        {
            lead.Add(_values[choice][i] - _values[other][i]);
        }

        return lead;
    }

    /// <summary>Plays the next futures, and keeps them up to the first that the budget cut short.</summary>
    private void Play(int count, Budget budget)
    {
        double[] results = new double[count * _racing.Count];
        bool[] finished = new bool[count];
        int taken = -1;
        ParallelWork.Run(threads, thread =>
        {
            Rollout rollout = _rollouts[thread] ??= new Rollout(policy);
            var monitor = new BudgetMonitor(budget);
            while (monitor.Allows(policy.Problem.TaskCount))
            {
                int next = Interlocked.Increment(ref taken);
                if (next >= count)
                {
                    break;
                }

                rollout.Draw(seed, Scenarios + next);
                for (int i = 0; i < _racing.Count && !monitor.Stopped; i++)
                {
                    results[(next * _racing.Count) + i] = rollout.Play(choices[_racing[i]], monitor);
                }

                finished[next] = !monitor.Stopped;
            }
        });

        for (int next = 0; next < count && finished[next]; next++, Scenarios++)
        {
            for (int i = 0; i < _racing.Count; i++)
            {
                _values[_racing[i]].Add(results[(next * _racing.Count) + i]);
            }
        }
    }
}
