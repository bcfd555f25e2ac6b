using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Forecasting;

/// <summary>A forecast in enough detail to draw: every profit, and when each task is likely to run.</summary>
/// <param name="Profits">One for each future, from the lowest.</param>
/// <param name="Projects">Those that had not ended.</param>
/// <param name="Tasks">Those that ran in some future, by project and then in order.</param>
public sealed record DetailedForecast(
    ImmutableArray<double> Profits,
    Percentiles<double> Profit,
    ImmutableArray<ProjectForecast> Projects,
    ImmutableArray<LikelyTask> Tasks)
{
    /// <summary>From the same futures as a <see cref="WhatIf"/> with this seed.</summary>
    /// <param name="first">What starts now. Null leaves that to the policy.</param>
    public static DetailedForecast Of(
        Situation situation, ImmutableArray<TaskStart>? first, ulong seed, CancellationToken cancellation)
    {
        // By project and then by task: its start and end in each future in which it ran.
        List<(int From, int To)>[][] times = [.. situation.Portfolio.Projects
            .Select(project => project.Tasks.Select(_ => new List<(int, int)>()).ToArray())];
        void Record(PlayedTask task) => times[task.Project][task.Task].Add((task.From, task.To));

        int runs = WhatIf.UsualRuns(situation);
        var played = new SimulatedFutures(situation, first, runs, seed, cancellation, onTaskStarted: Record);
        int[] open = [.. WhatIf.OpenProjects(situation, new WhatIfChanges())];
        return new DetailedForecast(
            [.. played.Profits.Order()],
            played.Profit,
            [.. open.Select(played.ForecastOf)],
            [.. open.SelectMany(project => Timetable(situation, project, times[project], runs))]);
    }

    private static IEnumerable<LikelyTask> Timetable(
        Situation situation, int number, List<(int From, int To)>[] byTask, int runs)
    {
        Project project = situation.Portfolio.Projects[number];
        long end = situation.Now;
        foreach ((int task, List<(int From, int To)> times) in byTask.Index().Where(task => task.Item.Count > 0))
        {
            int medianStart = SimulatedFutures.PercentilesOf(times.Select(time => time.From)).P50;
            int medianDuration = SimulatedFutures.PercentilesOf(times.Select(time => time.To - time.From)).P50;

            // Each task's medians come from different futures, so it could seem to start before the last one ends.
            long start = Math.Max(end, situation.Now + medianStart);
            end = start + medianDuration;
            yield return new LikelyTask(project.Id, project.Tasks[task].Id, (double)times.Count / runs, start, end);
        }
    }
}

/// <param name="Chance">That it runs at all.</param>
/// <param name="From">Its median start, in ticks from the portfolio's start. For a running task, the present.</param>
public sealed record LikelyTask(ProjectId Project, TaskId Task, double Chance, long From, long To);
