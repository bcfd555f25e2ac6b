using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;

namespace Amsaa.Planning.Rivals;

internal enum Heuristic
{
    HighestChance,
    ShortestDuration,
    HighestReward,
}

/// <summary>The simple rules that confine <see cref="ConfinedDp"/>. None starts a project that cannot pay.</summary>
internal sealed class Heuristics
{
    private readonly PriorityPolicy _priority;

    // By step: the chance that the project succeeds, and the ticks that it takes if it does.
    private readonly (double Chance, double Ticks)[] _ahead;

    public Heuristics(PriorityPolicy priority)
    {
        Problem problem = priority.Problem;
        _priority = priority;
        _ahead = new (double, double)[problem.Steps.Length];
        for (int at = _ahead.Length - 1; at >= 0; at--)
        {
            ChainStep step = problem.Steps[at];
            double chance = 0;
            double ticks = 0;
            for (int outcome = 0; outcome < step.Odds.Length; outcome++)
            {
                StepOutcome ending = problem.Endings[step.FirstEnding + outcome];
                (double Chance, double Ticks) later = ending.Next switch
                {
                    >= 0 => _ahead[ending.Next],
                    ChainStep.Finished => (1, 0),
                    _ => (0, 0),
                };
                chance += step.Odds[outcome] * later.Chance;
                ticks += step.Odds[outcome] * later.Chance * (ending.Duration + later.Ticks);
            }

            _ahead[at] = (chance, chance > 0 ? ticks / chance : 0);
        }
    }

    /// <summary>The project that the heuristic starts next, or <see cref="MarkovState.Pass"/>.</summary>
    public int Move(Heuristic heuristic, MarkovState state)
    {
        int best = MarkovState.Pass;
        double top = double.NegativeInfinity;
        for (int project = 0; project < state.Positions.Length; project++)
        {
            if (!state.CanStart(project))
            {
                continue;
            }

            int step = state.Positions[project].Step;
            double score = Score(heuristic, project, step, state.Time);
            if (score > top && _priority.Urgency(step, state.Time, othersRun: true) > Policy.Never)
            {
                (best, top) = (project, score);
            }
        }

        return best;
    }

    private double Score(Heuristic heuristic, int project, int step, int time) => heuristic switch
    {
        Heuristic.HighestChance => _ahead[step].Chance,
        Heuristic.ShortestDuration => -_ahead[step].Ticks,
        _ => _priority.Problem.Money.Revenue(project, time + (int)(_ahead[step].Ticks + 0.5)),
    };
}
