namespace Amsaa.Scheduler.Audit.Verifying;

/// <param name="Version">The first that it concerns. Null when it is not about the log.</param>
public sealed record VerificationIssue(long? Version, string Reason);

/// <summary>Counts issues, and keeps those that come first in the log.</summary>
public sealed class VerificationIssues
{
    private const int MostKept = 20;

    private readonly List<VerificationIssue> _first = [];

    public long Count { get; private set; }

    public IReadOnlyList<VerificationIssue> First => _first;

    public void Add(long? version, string reason)
    {
        Count++;
        int previous = _first.FindLastIndex(kept => (kept.Version ?? long.MaxValue) <= (version ?? long.MaxValue));
        _first.Insert(previous + 1, new VerificationIssue(version, reason));
        if (_first.Count > MostKept)
        {
            _first.RemoveAt(MostKept);
        }
    }
}
