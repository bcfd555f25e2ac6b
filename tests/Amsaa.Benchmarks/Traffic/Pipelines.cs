using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;

namespace Amsaa.Benchmarks.Traffic;

/// <summary>
/// Portfolios in which every task is worth running, so that each report leads to a command until the work runs out.
/// </summary>
internal static class Pipelines
{
    public const int Labs = 2;
    public const int OpenProjects = 5;
    public const int LongestChain = 50;

    /// <param name="finished">Projects that come first, and whose tasks are history.</param>
    public static Portfolio Draw(int tasks, int finished = 0) => new(
        "load",
        TimeSpan.FromDays(1),
        null,
        0.0001,
        [.. Enumerable.Range(0, Labs).Select(lab => new Lab($"lab-{lab}", ""))],
        [],
        [.. Enumerable.Range(0, finished + OpenProjects).Select(project => NewProject(project, tasks))]);

    /// <summary>Writes logs in which so many projects have run to their end.</summary>
    public static async Task WriteHistoryAsync(string storePath, IEnumerable<string> ids, int finished)
    {
        using var store = new SqliteEventStore(storePath);
        DateTimeOffset now = StoredTime.Truncate(DateTimeOffset.UtcNow);
        (string Type, string Data)[] history =
            [.. History(finished, now).Select(past => (EventJson.NameOf(past), EventJson.Write(past)))];
        foreach (string id in ids)
        {
            List<StoredEvent> log = [];
            HashChain chain = HashChain.Empty;
            foreach ((string type, string data) in history)
            {
                StoredEvent next = chain.Seal(new StoredEvent
                {
                    Portfolio = id,
                    Version = chain.Version + 1,
                    Type = type,
                    Format = EventJson.Format,
                    Actor = "daemon",
                    OccurredAt = now,
                    RecordedAt = now,
                    Data = data,
                });
                log.Add(next);
                chain = new HashChain(next.Version, next.Hash);
            }

            await store.TryAppendAsync([.. log], CancellationToken.None);
        }
    }

    private static Project NewProject(int number, int tasks) => new(
        $"P{number}",
        0,
        [new(1_000, 1_000_000 + (1_000 * number)), new(10_000, 0)],
        [.. Enumerable.Range(0, tasks).Select(NewTask)]);

    private static ProjectTask NewTask(int number) => new(
        $"T{number}",
        "",
        [],
        [new("quick", 3, 10, true), new("slow", 6, 14, true), new("dead", 2, 8, false)],
        [[0.6, 0.39, 0.01]]);

    /// <summary>The definition, and then a decision and a report for each task of the finished projects.</summary>
    private static List<PortfolioEvent> History(int finished, DateTimeOffset now)
    {
        List<PortfolioEvent> events = [];
        PortfolioState? state = null;
        var settings = new PlanSettings { Planner = "priority" };
        Append(new PortfolioDefined(now, Draw(LongestChain, finished)));
        for (int done = 0; done < finished * LongestChain; done++)
        {
            var decision = new Decision { Starts = [new TaskStart(done / LongestChain, done % LongestChain, 0)] };
            Append(DecisionRecorder.Of(state, now, settings, _ => decision, CommandId.New));
            var report = new CompletionReport
            {
                ReportId = $"old-{done}",
                CommandId = state.LastDecision!.Start[0].CommandId,
                Success = true,
            };
            Append(ReportRules.Judge(state, report, now)!);
        }

        return events;

        void Append(PortfolioEvent next)
        {
            events.Add(next);
            state = Fold.Apply(state, next, now);
        }
    }
}
