using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;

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
    public async Task<DecisionExplanation?> ExplainAsync(IAsyncEnumerable<FoldedEvent> steps)
    {
        DecisionExplanation? found = null;
        await foreach (FoldedEvent step in steps)
        {
            if (step.Stored.Version < version)
            {
                Pass(step);
            }
            else if (found is null)
            {
                if (step is not { Fact: DecisionMade decision, Before: { } before })
                {
                    return null;
                }

                found = DecisionExplanation.Of(step, decision, _window.At(decision.PlannedOnVersion)?.State ?? before, _news);
                if (decision.Proposal is not true)
                {
                    return found;
                }
            }
            else if (step.After?.Proposal is null || step.Fact is DecisionMade)
            {
                HistoryEntry next = HistoryEntry.Of(step);
                string what = step.Fact is ProposalAccepted or ProposalRejected ? "It was answered" : "Nobody answered before it was superseded";
                return found with { Answer = [$"{what} at version {next.Version}, {ReportedTimes.Show(next.RecordedAt)}.", next.Sentence, .. next.Reason is { } reason ? [$"Reason: {reason}"] : (string[])[]] };
            }
        }

        return found is null ? null : found with { Answer = ["It has not been answered."] };
    }

    private void Pass(FoldedEvent step)
    {
        _window.Follow(step);
        if (step.Fact is DecisionMade)
        {
            EarlierDecision = step.Stored.Version;
            _news.Clear();
        }
        else if (step.After?.NewsVersion == step.Stored.Version)
        {
            _news.Enqueue(step);
            if (_news.Count > MostNews)
            {
                _news.Dequeue();
            }
        }
    }
}
