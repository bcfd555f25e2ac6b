using Amsaa.Planning.Model;

namespace Amsaa.Planning.Policies;

/// <summary>A rule that ranks ready tasks, cheap enough to play out whole futures. Threads may share it.</summary>
internal abstract class Policy(Problem problem)
{
    public const double Never = double.NegativeInfinity;

    public Problem Problem => problem;

    /// <summary>Tasks start in falling order of this while they fit. <see cref="Never"/> keeps one back.</summary>
    /// <param name="othersRun">Something else is running, so another chance to decide will come.</param>
    public abstract double Urgency(int step, int time, bool othersRun);

    /// <summary>
    /// How much better than its odds an ending is. Whatever the policy's values, the mean of this is 0, so taking it
    /// from a profit removes noise and adds no bias.
    /// </summary>
    public double Luck(int step, int ending, int start)
    {
        ref readonly ChainStep taken = ref problem.Steps[step];
        double luck = 0;
        for (int i = 0; i < taken.Odds.Length; i++)
        {
            double surprise = (taken.FirstEnding + i == ending ? 1 : 0) - taken.Odds[i];
            if (surprise != 0)
            {
                luck += surprise * Worth(taken, problem.Endings[taken.FirstEnding + i], start);
            }
        }

        return luck;
    }

    /// <summary>The policy's estimate of what a project is worth if it is ready for this step at this time.</summary>
    protected abstract double ValueIfReady(int step, int time);

    /// <summary>The policy's estimate of what other projects lose while the task runs.</summary>
    protected virtual double Rent(int task, int start, int end) => 0;

    private double Worth(in ChainStep step, in StepOutcome ending, int start)
    {
        int end = start + ending.Duration;
        double later = ending.Next switch
        {
            >= 0 => ValueIfReady(ending.Next, end),
            ChainStep.Finished => problem.Money.Revenue(step.Project, end),
            _ => 0,
        };
        return later - (ending.Cost * problem.Money.Discount(start)) - Rent(step.Task, start, end);
    }
}
