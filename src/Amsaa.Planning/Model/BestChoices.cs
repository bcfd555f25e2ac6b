using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Planning.Model;

/// <summary>
/// Finds the best few sets of tasks to start now, given an exact search. It builds them a task at a time, and leaves
/// a set as soon as nothing that contains it can make the list.
/// </summary>
internal sealed class BestChoices(Problem problem, ValueAfter valueAfter, BudgetMonitor monitor, int wanted)
{
    private readonly int[] _free = problem.FreeNow();
    private readonly int[] _decisions = new int[problem.Chains.Length + 1];
    private readonly List<ValuedStarts> _best = [];
    private double _floor;

    /// <summary>A little lower, so that a bound that rounding left above the floor is not taken for a value.</summary>
    private double SearchFloor => _floor - problem.TieTolerance;

    /// <summary>To a search, decision <c>p</c> starts project <c>p</c>, and this one waits for the next news.</summary>
    public static int Wait(Problem problem) => problem.Chains.Length;

    /// <summary>Best first. Among equal choices the one that starts more comes first.</summary>
    public List<ValuedStarts> Find()
    {
        // A high floor makes values cheap to find, so it starts just under the optimum and sinks until enough pass it.
        double optimum = valueAfter([], double.NegativeInfinity);
        for (double margin = 0; !monitor.Stopped; margin = Math.Max(margin * 3, problem.Scale * 0.002))
        {
            _best.Clear();
            _floor = optimum - margin - problem.TieTolerance;
            Extend(0, 0);
            if (_best.Count == wanted || margin > 2 * problem.Scale)
            {
                break;
            }
        }

        return _best;
    }

    private void Extend(int started, int firstProject)
    {
        _decisions[started] = Wait(problem);
        ReadOnlySpan<int> decisions = _decisions.AsSpan(0, started + 1);
        double value = valueAfter(decisions, SearchFloor);
        if (value > _floor)
        {
            Keep(new ValuedStarts([.. _decisions.AsSpan(0, started)], value));
        }

        for (int project = firstProject; project < problem.Chains.Length && monitor.AllowsDescent(16); project++)
        {
            int task = problem.FirstTaskOf(project);
            _decisions[started] = project;
            bool canStart = problem.IsReadyNow(project) && problem.Pools.Fits(task, _free);
            if (canStart && valueAfter(decisions, SearchFloor) > _floor)
            {
                problem.Pools.Take(task, _free);
                Extend(started + 1, project + 1);
                problem.Pools.GiveBack(task, _free);
            }
        }
    }

    private bool IsBetter(ValuedStarts choice, ValuedStarts other)
    {
        bool isTie = Math.Abs(choice.Value - other.Value) <= problem.TieTolerance;
        return isTie ? choice.Starts.Length > other.Starts.Length : choice.Value > other.Value;
    }

    private void Keep(ValuedStarts choice)
    {
        int place = _best.FindIndex(other => IsBetter(choice, other));
        _best.Insert(place < 0 ? _best.Count : place, choice);
        if (_best.Count > wanted)
        {
            _best.RemoveAt(wanted);
        }

        if (_best.Count == wanted)
        {
            _floor = Math.Max(_floor, _best[^1].Value - problem.TieTolerance);
        }
    }
}
