using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Audit.Replay;

/// <summary>Finds a decision in a log, with the news that led to it and the answer that it got.</summary>
public sealed class DecisionExplainer(long version)
{
    private const int MostNews = 10;

    private readonly PlanningWindow _window = new();
    private readonly Queue<FoldedEvent> _news = new();

    /// <summary>The last decision before the version, to suggest when that is none.</summary>
    public long? EarlierDecision { get; private set; }

    /// <summary>Null when the version is not a decision.</summary>
    public async Task<DecisionExplanation?> ExplainAsync(IAsyncEnumerable<FoldedEvent> events)
    {
        DecisionExplanation? found = null;
        await foreach (FoldedEvent folded in events)
        {
            if (folded.Stored.Version < version)
            {
                Remember(folded);
            }
            else if (found is null)
            {
                if (folded is not { Fact: DecisionMade decision, Before: { } before })
                {
                    return null;
                }

                PortfolioState plannedOn = _window.At(decision.PlannedOnVersion)?.State ?? before;
                found = DecisionExplanation.Of(folded, decision, plannedOn, _news);
                if (decision.Proposal is not true)
                {
                    return found;
                }
            }
            else if (folded.After?.Proposal is null || folded.Fact is DecisionMade)
            {
                return found with { Answer = AnswerIn(folded) };
            }
        }

        return found is null ? null : found with { Answer = ["It has not been answered."] };
    }

    /// <param name="folded">The event that answered or superseded a proposal.</param>
    private static string[] AnswerIn(FoldedEvent folded)
    {
        HistoryEntry entry = HistoryEntry.Of(folded);
        string what = folded.Fact is ProposalAccepted or ProposalRejected
            ? "It was answered"
            : "Nobody answered before it was superseded";
        string when = $"{what} at version {entry.Version}, {ReportedTimes.Show(entry.RecordedAt)}.";
        return entry.Reason is null ? [when, entry.Sentence] : [when, entry.Sentence, $"Reason: {entry.Reason}"];
    }

    private void Remember(FoldedEvent folded)
    {
        _window.Follow(folded);
        if (folded.Fact is DecisionMade)
        {
            EarlierDecision = folded.Stored.Version;
            _news.Clear();
        }
        else if (folded.After?.NewsVersion == folded.Stored.Version)
        {
            _news.Enqueue(folded);
            if (_news.Count > MostNews)
            {
                _news.Dequeue();
            }
        }
    }
}
