using Amsaa.Planning.Model;

namespace Amsaa.Planning.Policies;

/// <summary>
/// The rule that a planner would use by hand: the most expected remaining value for each tick of lab time first, and
/// nothing that cannot pay.
/// </summary>
internal sealed class PriorityPolicy : Policy
{
    private readonly Remainder[] _remainders;

    public PriorityPolicy(Problem problem, ModelBuildTimer? timer = null)
        : base(problem)
    {
        _remainders = new Remainder[problem.Steps.Length];
        var after = new Remainder[problem.MostEndings];
        for (int at = problem.Steps.Length - 1, task = -1; at >= 0; at--)
        {
            ref readonly ChainStep step = ref problem.Steps[at];
            for (int i = 0; task != step.Task && i < step.Odds.Length; i++)
            {
                after[i] = Following(problem.Endings[step.FirstEnding + i]);
            }

            task = step.Task;
            timer?.Read(step.Odds.Length);
            double chance = 0;
            double ticks = 0;
            double cost = step.MeanCost;
            double labTicks = step.MeanDuration;
            for (int i = 0; i < step.Odds.Length; i++)
            {
                double odds = step.Odds[i];
                chance += odds * after[i].Chance;
                ticks += odds * after[i].Chance * after[i].TicksToFinish;
                cost += odds * after[i].Cost;
                labTicks += odds * after[i].LabTicks;
            }

            _remainders[at] = new Remainder(chance, chance > 0 ? ticks / chance : 0, cost, labTicks);
        }
    }

    public override double Urgency(int step, int time, bool othersRun)
    {
        double value = Value(step, time);
        return value > 0 ? value / _remainders[step].LabTicks : Never;
    }

    protected override double ValueIfReady(int step, int time) => Math.Max(0, Value(step, time));

    /// <summary>Chance of success times the revenue at the expected finish, less the expected costs.</summary>
    private double Value(int step, int time)
    {
        Remainder left = _remainders[step];
        double revenue = Problem.Money.Revenue(Problem.Steps[step].Project, time + (int)(left.TicksToFinish + 0.5));
        return (left.Chance * revenue) - (left.Cost * Problem.Money.Discount(time));
    }

    /// <summary>What remains after an ending, as of its task's start. A project that cannot pay is dropped.</summary>
    private Remainder Following(in StepOutcome ending)
    {
        if (ending.Next < 0)
        {
            return new Remainder(ending.Next == ChainStep.Finished ? 1 : 0, ending.Duration, 0, 0);
        }

        if (Value(ending.Next, ending.Duration) <= 0)
        {
            return default;
        }

        Remainder next = _remainders[ending.Next];
        return next with
        {
            TicksToFinish = ending.Duration + next.TicksToFinish,
            Cost = next.Cost * Problem.Money.Discount(ending.Duration),
        };
    }

    /// <param name="TicksToFinish">Expected, given success.</param>
    private readonly record struct Remainder(double Chance, double TicksToFinish, double Cost, double LabTicks);
}
