namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>What an earlier release found in one stretch. Every decision that it does not list is genuine.</summary>
internal sealed record StretchAnswer(IReadOnlyList<VerificationIssue> NotGenuine, IReadOnlyList<VerificationIssue> Skipped)
{
    /// <summary>A verdict lists only its first findings, so the stretch is counted as the difference of two.</summary>
    /// <param name="before">On the log up to the decision before the stretch. Null if there is none.</param>
    /// <param name="through">On the log up to the end of the stretch.</param>
    /// <exception cref="EarlierReleaseException">The verdicts do not account for each decision.</exception>
    public static StretchAnswer Of(Stretch stretch, Verdict? before, Verdict through)
    {
        if (through.Events != stretch.Decisions[^1].Version)
        {
            throw new EarlierReleaseException($"it read the log only up to version {through.Events}");
        }

        HashSet<long?> versions = [.. stretch.Decisions.Select(decision => (long?)decision.Version)];
        var answer = new StretchAnswer(InStretch(through.Failures), InStretch(through.Decisions?.Skipped ?? []));
        long genuine = Genuine(through) - Genuine(before);
        bool isAccountedFor = genuine + answer.NotGenuine.Count + answer.Skipped.Count == versions.Count;
        if (isAccountedFor)
        {
            return answer;
        }

        // One forgery is enough to fail the log, however many more there are than a verdict lists.
        string doubt = $"it made only {Math.Max(0, genuine)} of these {versions.Count} decisions again";
        if (answer.NotGenuine.Count == 0)
        {
            throw new EarlierReleaseException(doubt);
        }

        IEnumerable<long?> unlisted = versions.Except(answer.NotGenuine.Select(issue => issue.Version));
        return answer with { Skipped = [.. unlisted.Select(version => Unlisted(version, doubt))] };

        VerificationIssue[] InStretch(IEnumerable<VerificationIssue> issues) =>
            [.. issues.Where(issue => versions.Contains(issue.Version))];
    }

    private static long Genuine(Verdict? verdict) => verdict?.Decisions is { } all ? all.Same + all.Fallbacks : 0;

    private static VerificationIssue Unlisted(long? version, string doubt) =>
        new(version, $"The decision at version {version} is not checked: {doubt}.");
}
