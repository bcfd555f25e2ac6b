using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>Checks one log in one pass: its chain, and if asked its published heads and its decisions.</summary>
/// <param name="redecide">Null to leave the decisions as they are.</param>
public sealed class Verification(
    string portfolio, VerificationIssues failures, PublishedHeads? heads, RedecideSettings? redecide)
{
    /// <summary>The version in hand. Another thread may read it, to show progress.</summary>
    public long Version { get; private set; }

    public async Task<Verdict> RunAsync(LogReplay replay, CancellationToken cancellation)
    {
        using Redecider? redecider = redecide is null ? null : new Redecider(failures, redecide);
        try
        {
            await foreach (FoldedEvent folded in replay.WholeEventsAsync(cancellation))
            {
                Version = folded.Stored.Version;
                heads?.Compare(folded.Stored);
                redecider?.Follow(folded, cancellation);
            }

            heads?.CompareEnd(Version);
        }
        catch (LogDamagedException damage)
        {
            failures.Add(damage.Version, damage.Message);
        }

        DecisionsChecked? decisions = redecider is null ? null : await redecider.FinishAsync(cancellation);
        VerdictResult result = decisions switch
        {
            _ when failures.Count > 0 => VerdictResult.Failed,
            { NotChecked: > 0 } => VerdictResult.Incomplete,
            { Fallbacks: > 0 } => VerdictResult.PassedWithFallbacks,
            _ => VerdictResult.Passed,
        };
        return new Verdict(
            portfolio,
            result,
            Version,
            replay.LastWhole?.Stored.Hash,
            failures.Count,
            failures.First,
            heads is null ? null : new HeadsChecked(heads.Path, heads.Count, heads.MatchedUpTo, heads.AreSigned),
            decisions,
            NotShown: result == VerdictResult.Failed ? [] : [.. NotShown(decisions)]);
    }

    private IEnumerable<string> NotShown(DecisionsChecked? decisions)
    {
        if (heads is not { Count: > 0 })
        {
            yield return "With no published head to check against, the last events may have been cut off, "
                + "or the whole log rewritten. Give --heads.";
        }
        else
        {
            yield return heads.MatchedUpTo < Version
                ? $"No head covers the events after version {heads.MatchedUpTo}, "
                    + "so those may have been added, rewritten or cut short."
                : "If the last heads were cut off with the last events, "
                    + "only a copy of the heads that is kept elsewhere can show it.";
            if (!heads.AreSigned)
            {
                yield return "No signature was checked, so whoever can write to the file of heads "
                    + "may have rewritten it with the log. Give --public-key.";
            }
        }

        if (decisions is null)
        {
            yield return "The decisions were not made again. Give --redecide.";
        }
        else if (decisions.Fallbacks > 0)
        {
            yield return "A fallback is shown to be the priority rule's answer. "
                + "That the planner could not answer is only the event's own word.";
        }
    }
}
