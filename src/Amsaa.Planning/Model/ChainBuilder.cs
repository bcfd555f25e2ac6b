using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Model;

/// <summary>Fills a <see cref="Problem"/>'s steps, endings and needs, one project after another.</summary>
internal sealed class ChainBuilder(
    Situation situation, ChainStep[] steps, StepOutcome[] endings, Pools pools, ModelBuildTimer? timer)
{
    private int _projects;
    private int _tasks;
    private int _steps;
    private int _endings;
    private int _longestTicks;

    public int MostEndings { get; private set; }

    /// <summary>The sum of every task's highest cost.</summary>
    public double DearestCosts { get; private set; }

    public static int StepsOf(ProjectTask task)
    {
        int rows = 0;
        foreach (ImmutableArray<double> row in task.Odds)
        {
            rows += row.IsEmpty ? 0 : 1;
        }

        return rows;
    }

    public Chain Add(int index)
    {
        Project project = situation.Portfolio.Projects[index];
        ProjectProgress progress = situation.Projects[index];
        int firstStep = _steps;
        _longestTicks = 0;
        for (int number = progress.Task; number < project.Tasks.Length; number++)
        {
            ProjectTask task = project.Tasks[number];
            bool isFirst = number == progress.Task;
            Span<StepOutcome> ends = endings.AsSpan(_endings, task.Outcomes.Length);
            ProjectTask? following = number + 1 < project.Tasks.Length ? project.Tasks[number + 1] : null;
            FillEndings(ends, task, following, nextStep: _steps + (isFirst ? 1 : StepsOf(task)));
            if (isFirst)
            {
                ImmutableArray<double> odds = task.OddsAfter(progress.PreviousOutcome);
                AddStep(ends, progress.Stage == ProjectStage.Running ? Resume(ends, odds, progress.Elapsed) : odds);
            }
            else
            {
                foreach (ImmutableArray<double> row in task.Odds)
                {
                    AddStep(ends, row);
                }
            }

            CloseTask(task, ends);
        }

        _projects++;
        bool isRunning = progress.Stage == ProjectStage.Running;
        int release = isRunning ? 0 : (int)Math.Max(0, situation.ReleaseOf(index) - situation.Now);
        return new Chain(index, firstStep, _steps - firstStep, release, _longestTicks, isRunning);
    }

    private static void FillEndings(Span<StepOutcome> ends, ProjectTask task, ProjectTask? following, int nextStep)
    {
        for (int i = 0; i < ends.Length; i++)
        {
            Outcome outcome = task.Outcomes[i];
            int ifSuccessful = following is null ? ChainStep.Finished : nextStep;
            int next = outcome.Success ? ifSuccessful : ChainStep.Failed;
            ends[i] = new StepOutcome(outcome.Duration, next, (double)outcome.Cost);
            nextStep += following is { Odds.Length: > 1 } && !following.Odds[i].IsEmpty ? 1 : 0;
        }
    }

    /// <summary>
    /// Restates a running task as one that starts now, and returns its odds given that it has not ended yet. An overdue
    /// task is taken to end at the next tick, with one of its longest outcomes.
    /// </summary>
    private ImmutableArray<double> Resume(Span<StepOutcome> ends, ImmutableArray<double> odds, long elapsed)
    {
        int longest = 0;
        for (int i = 0; i < ends.Length; i++)
        {
            longest = odds[i] > 0 ? Math.Max(longest, ends[i].Duration) : longest;
        }

        int passed = (int)Math.Min(elapsed, longest - 1);
        double interest = Math.Min(1e100, CashFlows.Power(1 + situation.Portfolio.DiscountPerTick, elapsed));
        double[] left = new double[ends.Length];
        for (int i = 0; i < ends.Length; i++)
        {
            left[i] = ends[i].Duration > passed ? odds[i] : 0;
            ends[i] = new StepOutcome(Math.Max(1, ends[i].Duration - passed), ends[i].Next, ends[i].Cost * interest);
        }

        double mass = left.Sum();
        return [.. left.Select(chance => chance / mass)];
    }

    private void AddStep(ReadOnlySpan<StepOutcome> ends, ImmutableArray<double> odds)
    {
        if (odds.IsEmpty)
        {
            return;
        }

        timer?.Read(ends.Length);
        double cost = 0;
        double duration = 0;
        for (int i = 0; i < ends.Length; i++)
        {
            cost += odds[i] * ends[i].Cost;
            duration += odds[i] * ends[i].Duration;
        }

        steps[_steps++] = new ChainStep(_projects, _tasks, _endings, odds, cost, duration);
    }

    private void CloseTask(ProjectTask task, ReadOnlySpan<StepOutcome> ends)
    {
        int longest = 0;
        double dearest = 0;
        foreach (StepOutcome ending in ends)
        {
            longest = Math.Max(longest, ending.Duration);
            dearest = ending.Cost > dearest ? ending.Cost : dearest;
        }

        _longestTicks += longest;
        MostEndings = Math.Max(MostEndings, ends.Length);
        DearestCosts += dearest;
        pools.Add(task);
        _tasks++;
        _endings += ends.Length;
    }
}
