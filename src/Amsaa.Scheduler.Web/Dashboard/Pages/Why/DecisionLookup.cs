using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Web.Dashboard.Data;

namespace Amsaa.Scheduler.Web.Dashboard.Pages.Why;

/// <summary>Reads a decision from the log, with the news before it and the answer after it.</summary>
internal static class DecisionLookup
{
    private const int MostNews = 5;

    public static async Task<DecisionReasons> FindAsync(LogIndex trail, long version, CancellationToken cancellation)
    {
        IEnumerable<IndexedEvent> Outwards(int step)
        {
            for (int i = (int)version - 1 + step; i >= 0 && i < trail.Marks.Count && trail.Marks[i].Kind != EventCategory.Decision; i += step)
            {
                yield return trail.Marks[i];
            }
        }

        IEnumerable<IndexedEvent> around = [.. Outwards(-1).Where(mark => mark.IsNews).Take(MostNews), .. Outwards(1).Where(mark => mark.Kind == EventCategory.Answer).Take(1)];
        ILookup<int, FoldedEvent> steps = (await trail.StepsAtAsync(around.Select(mark => mark.Version).Append(version), cancellation)).ToLookup(step => step.Stored.Version.CompareTo(version));
        return steps[0].Single() is { Fact: DecisionMade decision, Before: { } before }
            ? new DecisionReasons(version, decision, before, [.. steps[-1].Select(HistoryEntry.Of)], steps[1].Select(HistoryEntry.Of).FirstOrDefault())
            : throw new PageException($"Version {version} is not a decision.");
    }
}
