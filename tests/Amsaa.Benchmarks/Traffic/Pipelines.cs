using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;

namespace Amsaa.Benchmarks.Traffic;

/// <summary>Portfolios in which every task is worth running, so that each report leads to a command until the work runs out.</summary>
internal static class Pipelines
{
    public const int Labs = 2, OpenProjects = 5, LongestChain = 50;

    /// <param name="finished">Projects that come first, and whose tasks are history.</param>
    public static Portfolio Draw(int tasks, int finished = 0) => new(
        "load",
        TimeSpan.FromDays(1),
        null,
        0.0001,
        [.. Enumerable.Range(0, Labs).Select(lab => new Lab($"lab-{lab}", ""))],
        [],
        [.. Enumerable.Range(0, finished + OpenProjects).Select(project => new Project(
            $"P{project}",
            0,
            [new(1_000, 1_000_000 + (1_000 * project)), new(10_000, 0)],
            [.. Enumerable.Range(0, tasks).Select(task => new ProjectTask(
                $"T{task}", "", [], [new("quick", 3, 10, true), new("slow", 6, 14, true), new("dead", 2, 8, false)], [[0.6, 0.39, 0.01]]))]))]);

    /// <summary>Writes logs in which so many projects have run to their end, a decision and a report for each task.</summary>
    public static async Task WriteHistoryAsync(string storePath, IEnumerable<string> ids, int finished)
    {
        using var store = new SqliteEventStore(storePath);
        DateTimeOffset now = StoredTime.Truncate(DateTimeOffset.UtcNow);
        List<PortfolioEvent> facts = [new PortfolioDefined(now, Draw(LongestChain, finished))];
        PortfolioState state = Fold.Apply(null, facts[0], now);
        for (int done = 0; done < finished * LongestChain; done++)
        {
            var decision = new Decision { Starts = [new TaskStart(done / LongestChain, done % LongestChain, 0)] };
            facts.Add(DecisionRecorder.Of(state, now, new PlanSettings { Planner = "priority" }, _ => decision, CommandId.New));
            state = Fold.Apply(state, facts[^1], now);
            facts.Add(ReportRules.Judge(state, new CompletionReport { ReportId = $"old-{done}", CommandId = state.LastDecision!.Start[0].CommandId, Success = true }, now)!);
            state = Fold.Apply(state, facts[^1], now);
        }

        (string Type, string Data)[] written = [.. facts.Select(fact => (EventJson.NameOf(fact), EventJson.Write(fact)))];
        foreach (string id in ids)
        {
            HashChain chain = HashChain.Empty;
            await store.TryAppendAsync([.. written.Select(fact => Seal(id, fact.Type, fact.Data, ref chain))], CancellationToken.None);
        }

        StoredEvent Seal(string id, string type, string data, ref HashChain chain)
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
            chain = new HashChain(next.Version, next.Hash);
            return next;
        }
    }
}
