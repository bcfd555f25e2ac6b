using Amsaa.Planning.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Anticipation;

/// <summary>One whole future, with what the offline solver asks of it worked out beforehand.</summary>
internal sealed class Scenario
{
    /// <param name="endingOfTask">As <see cref="Scenarios.Draw"/> fills it.</param>
    /// <param name="endings">In place of the problem's own, for a future that is only imagined.</param>
    public Scenario(Problem problem, ReadOnlySpan<int> endingOfTask, StepOutcome[]? endings = null)
    {
        endings ??= problem.Endings;
        Realizations = new TaskRealization[problem.TaskCount];
        for (int project = 0; project < problem.Chains.Length; project++)
        {
            int first = problem.FirstTaskOf(project);
            int last = first;
            while (endings[endingOfTask[last]].Next >= 0)
            {
                last++;
            }

            bool succeeds = endings[endingOfTask[last]].Next == ChainStep.Finished;
            TaskRealization later = default;
            for (int task = last; task >= first; task--)
            {
                StepOutcome ending = endings[endingOfTask[task]];
                Realizations[task] = new TaskRealization(
                    ending.Duration,
                    Next: ending.Next >= 0 ? task + 1 : ending.Next,
                    ending.Cost,
                    EndingHash: SeededRandom.Mix(1, (ulong)endingOfTask[task]),
                    TicksLeft: succeeds ? ending.Duration + later.TicksLeft : 0,
                    CostLeft: ending.Cost + (later.CostLeft * problem.Money.Discount(ending.Duration)),
                    FutureHash: SeededRandom.Mix(later.FutureHash, (ulong)endingOfTask[task]));
                later = Realizations[task];
            }
        }
    }

    /// <summary>By task. Tasks that follow a failure have none.</summary>
    public TaskRealization[] Realizations { get; }

    public static Scenario Draw(Problem problem, ulong seed, int number)
    {
        int[] endingOfTask = new int[problem.TaskCount];
        Scenarios.Draw(problem, seed, number, endingOfTask);
        return new Scenario(problem, endingOfTask);
    }
}

/// <summary>How a task ends in one scenario.</summary>
/// <param name="Next">The next task, <see cref="ChainStep.Failed"/> or <see cref="ChainStep.Finished"/>.</param>
/// <param name="TicksLeft">Of this task and all that follow it, or 0 if the project is doomed.</param>
/// <param name="CostLeft">Of the same tasks run without a pause, as of this one's start.</param>
/// <param name="FutureHash">Of this ending and all that follow it.</param>
internal readonly record struct TaskRealization(
    int Duration, int Next, double Cost, ulong EndingHash, int TicksLeft, double CostLeft, ulong FutureHash);
