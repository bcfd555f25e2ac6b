using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>Counts how a log's decisions came out when they were made again, and by whom.</summary>
internal sealed class DecisionTally(VerificationIssues failures)
{
    private readonly SortedDictionary<string, long> _sameByPlanner = new(StringComparer.Ordinal);
    private readonly SortedDictionary<string, long> _fallbacksByCause = new(StringComparer.Ordinal);
    private readonly VerificationIssues _notChecked = new();
    private readonly List<ReleaseAnswer> _answers = [];
    private long _failed;

    /// <param name="fallback">Its cause, if it was one. These are counted apart, as no cause can be proved.</param>
    public void Same(string planner, string? fallback)
    {
        SortedDictionary<string, long> counts = fallback is null ? _sameByPlanner : _fallbacksByCause;
        counts[fallback ?? planner] = counts.GetValueOrDefault(fallback ?? planner) + 1;
    }

    public void NotGenuine(long version, string reason)
    {
        _failed++;
        failures.Add(version, reason);
    }

    public void NotChecked(long version, string reason) => _notChecked.Add(version, reason);

    public void AnsweredBy(ReleaseAnswer answer) => _answers.Add(answer);

    /// <param name="previous">The version of the decision before it, or 0.</param>
    public void AnsweredHere(long version, long previous)
    {
        if (_answers is [.., { Command: null } last] && last.LastVersion == previous)
        {
            _answers[^1] = last with { LastVersion = version, Decisions = last.Decisions + 1 };
        }
        else
        {
            _answers.Add(new ReleaseAnswer(Releases.Current, Command: null, version, version, Decisions: 1));
        }
    }

    public DecisionsChecked Total() => new(
        _sameByPlanner.Values.Sum(),
        _fallbacksByCause.Values.Sum(),
        _notChecked.Count,
        _failed,
        _sameByPlanner,
        _fallbacksByCause,
        _notChecked.First,
        [.. _answers.OrderBy(answer => answer.FirstVersion)]);
}
