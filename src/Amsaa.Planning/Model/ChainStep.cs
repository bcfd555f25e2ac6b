namespace Amsaa.Planning.Model;

/// <summary>A task with one row of its odds: all that matters of a project that is ready to start it.</summary>
/// <param name="Task">The task's number among all the tasks of the <see cref="Problem"/>.</param>
/// <param name="FirstEnding">Where the task's endings start. There is one for each of the odds.</param>
internal readonly record struct ChainStep(
    int Project, int Task, int FirstEnding, ImmutableArray<double> Odds, double MeanCost, double MeanDuration)
{
    // In place of a step, when the project has ended.
    public const int Failed = -1;
    public const int Finished = -2;
}

/// <summary>An outcome of a task.</summary>
/// <param name="Next">The next step, <see cref="ChainStep.Failed"/> or <see cref="ChainStep.Finished"/>.</param>
internal readonly record struct StepOutcome(int Duration, int Next, double Cost);

/// <summary>A running task's hold on a kind of lab or a shared resource.</summary>
internal readonly record struct PoolDemand(int Pool, int Amount);

/// <summary>What is left of one project. Its steps are in task order, so each leads only to higher numbers.</summary>
/// <param name="Index">The project's place in the portfolio.</param>
/// <param name="LongestTicks">The sum of its tasks' longest durations.</param>
/// <param name="IsRunning">Its first step is under way, and counts as started at time 0.</param>
internal readonly record struct Chain(
    int Index, int FirstStep, int StepCount, int Release, int LongestTicks, bool IsRunning);
