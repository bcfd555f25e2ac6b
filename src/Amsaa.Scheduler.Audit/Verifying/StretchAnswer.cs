namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>What an earlier release found in one stretch. Every decision that it does not list is genuine.</summary>
internal sealed record StretchAnswer(
    IReadOnlyList<VerificationIssue> NotGenuine, IReadOnlyList<VerificationIssue> Skipped)
{
    /// <summary>
    /// A verdict lists only its first issues, so a decision that it does not list may not be genuine. The count of the
    /// genuine ones settles that, as the difference between two verdicts.
    /// </summary>
    /// <param name="before">On the log up to the decision before the stretch. Null if there is none.</param>
    /// <param name="through">On the log up to the end of the stretch.</param>
    /// <exception cref="EarlierReleaseException">The verdicts do not account for each decision.</exception>
    public static StretchAnswer Of(Stretch stretch, Verdict? before, Verdict through)
    {
        RequireToEndAt(stretch.Decisions[^1], through);
        if (stretch.After is { } previous)
        {
            RequireToEndAt(previous, before);
        }

        HashSet<long?> versions = [.. stretch.Decisions.Select(decision => (long?)decision.Version)];
        VerificationIssue[] notGenuine = [.. through.Failures.Where(issue => versions.Contains(issue.Version))];
        VerificationIssue[] skipped = [.. SkippedIn(through).Where(issue => versions.Contains(issue.Version))];
        int unlisted = versions.Except(notGenuine.Concat(skipped).Select(issue => issue.Version)).Count();
        if (DoubtAbout(stretch, before, through, unlisted) is not { } doubt)
        {
            return new StretchAnswer(notGenuine, skipped);
        }

        if (notGenuine is [])
        {
            throw new EarlierReleaseException(doubt);
        }

        // A forgery that was found still fails the log. None of the other decisions counts as checked.
        IEnumerable<long?> others = versions.Except(notGenuine.Select(issue => issue.Version));
        return new StretchAnswer(notGenuine, [.. others.Select(version => NotChecked(version, doubt))]);
    }

    /// <summary>The hash shows that the release verified what it was sent, and not some other log.</summary>
    private static void RequireToEndAt(ExportedDecision last, Verdict? verdict)
    {
        if (verdict?.Events != last.Version)
        {
            throw new EarlierReleaseException($"it read the log only up to version {verdict?.Events}");
        }

        if (verdict.Hash != last.Hash)
        {
            throw new EarlierReleaseException("it verified another log than the one that it was sent");
        }
    }

    /// <summary>Null when every decision of the stretch that is not listed was made again.</summary>
    private static string? DoubtAbout(Stretch stretch, Verdict? before, Verdict through, int unlisted)
    {
        // An earlier decision that ran short of time or memory in only one run would be counted as one of the stretch.
        IEnumerable<long?> skippedBefore = SkippedIn(before).Select(issue => issue.Version);
        IEnumerable<long?> skippedAgain =
            SkippedIn(through).Select(issue => issue.Version).Where(version => version < stretch.Decisions[0].Version);
        if (!skippedBefore.SequenceEqual(skippedAgain))
        {
            return "its two runs did not check the same earlier decisions";
        }

        long genuine = Genuine(through) - Genuine(before);
        return genuine == unlisted
            ? null
            : $"it made only {Math.Max(0, genuine)} of these {stretch.Decisions.Count} decisions again";
    }

    private static IEnumerable<VerificationIssue> SkippedIn(Verdict? verdict) => verdict?.Decisions?.Skipped ?? [];

    private static long Genuine(Verdict? verdict) => verdict?.Decisions is { } all ? all.Same + all.Fallbacks : 0;

    private static VerificationIssue NotChecked(long? version, string doubt) =>
        new(version, $"The decision at version {version} is not checked: {doubt}.");
}
