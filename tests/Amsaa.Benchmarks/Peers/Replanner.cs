using System.Diagnostics;
using Amsaa.Benchmarks.Harness;
using Amsaa.Planning;
using Amsaa.Planning.Comparing;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;

namespace Amsaa.Benchmarks.Peers;

/// <summary>
/// What people do today: plan one schedule from expected durations and risk-weighted values, start what it starts now,
/// and plan again at every event.
/// </summary>
internal static class Replanner
{
    public static Contender Contender { get; } = new("cp-sat", Decide);

    private static Decision Decide(Situation situation, PlanSettings settings)
    {
        var clock = Stopwatch.StartNew();
        var problem = new Problem(situation);
        var schedule = new DeterministicSchedule(problem);
        for (int project = 0; project < problem.Chains.Length; project++)
        {
            (List<DeterministicSchedule.Job> jobs, double chance) = ExpectedJobs(problem, problem.Chains[project]);
            int release = problem.Chains[project].Release;
            if (problem.Chains[project].IsRunning)
            {
                release = jobs[0].Duration;
                schedule.AddRunning(jobs[0].Task, jobs[0].Duration);
                jobs.RemoveAt(0);
            }

            schedule.AddProject(project, release, jobs, chance, impatience: 1);
        }

        if (schedule.Solve(settings.Deadline!.Value - clock.Elapsed - Bench.Ms(2)) is not { } plan)
        {
            PlanSettings priority = settings with { Planner = "priority", Deadline = TimeSpan.Zero };
            Decision fallback = Planners.Decide(situation, priority, CancellationToken.None);
            return fallback with { Fallback = FallbackCause.Deadline, Elapsed = clock.Elapsed };
        }

        // A plan that was cut short may begin with a needless gap, and with nothing running no event would end it.
        var ready = plan.FirstStarts.Where(first => problem.IsReadyNow(first.Project)).ToList();
        bool isAnyRunning = problem.Chains.Any(chain => chain.IsRunning);
        long now = isAnyRunning ? 0 : ready.Select(first => first.Time).DefaultIfEmpty().Min();
        IEnumerable<int> starts = ready
            .Where(first => first.Time == now)
            .Select(first => problem.Chains[first.Project].Index);
        return new Decision { Starts = DecisionWriter.AssignLabs(situation, starts), Elapsed = clock.Elapsed };
    }

    /// <summary>
    /// Each task's mean duration if it is reached, and its cost weighed by the chance of that; then the chance of
    /// success.
    /// </summary>
    private static (List<DeterministicSchedule.Job> Jobs, double Chance) ExpectedJobs(Problem problem, Chain chain)
    {
        Dictionary<int, double> reached = new() { [chain.FirstStep] = 1 };
        List<DeterministicSchedule.Job> jobs = [];
        IEnumerable<int> steps = Enumerable.Range(chain.FirstStep, chain.StepCount);
        foreach (IGrouping<int, int> task in steps.GroupBy(step => problem.Steps[step].Task))
        {
            double mass = 0;
            double ticks = 0;
            double cost = 0;
            foreach (int index in task)
            {
                ChainStep step = problem.Steps[index];
                double chance = reached.GetValueOrDefault(index);
                mass += chance;
                ticks += chance * step.MeanDuration;
                cost += chance * step.MeanCost;
                for (int i = 0; i < step.Odds.Length; i++)
                {
                    int next = problem.Endings[step.FirstEnding + i].Next;
                    reached[next] = reached.GetValueOrDefault(next) + (chance * step.Odds[i]);
                }
            }

            jobs.Add(new DeterministicSchedule.Job(task.Key, mass > 0 ? (int)Math.Round(ticks / mass) : 1, cost));
        }

        return (jobs, reached.GetValueOrDefault(ChainStep.Finished));
    }
}
