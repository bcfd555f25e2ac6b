using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Web.Dashboard.Data;

namespace Amsaa.Scheduler.Web.Dashboard.Pages.Why;

/// <summary>Reads a decision from the log, with the news before it and the answer after it.</summary>
internal static class DecisionLookup
{
    private const int MostNews = 5;

    public static async Task<DecisionReasons> FindAsync(LogIndex index, long version, CancellationToken cancellation)
    {
        IEnumerable<IndexedEvent> news = UntilDecision(index, version, direction: -1)
            .Where(earlier => earlier.IsNews)
            .Take(MostNews);
        IEnumerable<IndexedEvent> answer = UntilDecision(index, version, direction: 1)
            .Where(later => later.Category == EventCategory.Answer)
            .Take(1);
        IEnumerable<long> versions = news.Concat(answer).Select(indexed => indexed.Version).Append(version);

        IReadOnlyList<FoldedEvent> events = await index.ReadEventsAsync(versions, cancellation);
        FoldedEvent made = events.Single(folded => folded.Stored.Version == version);
        if (made is not { Fact: DecisionMade decision, Before: { } before })
        {
            throw new PageException($"Version {version} is not a decision.");
        }

        return new DecisionReasons(
            version,
            decision,
            before,
            [.. events.Where(folded => folded.Stored.Version < version).Select(HistoryEntry.Of)],
            events.Where(folded => folded.Stored.Version > version).Select(HistoryEntry.Of).FirstOrDefault());
    }

    /// <summary>The events on one side of a version, nearest first, as far as another decision.</summary>
    private static IEnumerable<IndexedEvent> UntilDecision(LogIndex index, long version, int direction)
    {
        for (int i = (int)version - 1 + direction; i >= 0 && i < index.Events.Count; i += direction)
        {
            if (index.Events[i].Category == EventCategory.Decision)
            {
                yield break;
            }

            yield return index.Events[i];
        }
    }
}
