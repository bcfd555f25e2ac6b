using System.Text.Json.Serialization;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>What a verification found.</summary>
/// <param name="Events">How many are whole, from the first.</param>
/// <param name="Hash">Of the last of those.</param>
/// <param name="Failures">The first of <paramref name="FailureCount"/>, in the order of the log.</param>
/// <param name="NotShown">What these checks could not rule out, in sentences.</param>
public sealed record Verdict(
    string Portfolio,
    VerdictResult Result,
    long Events,
    string? Hash,
    long FailureCount,
    IReadOnlyList<VerificationIssue> Failures,
    HeadsChecked? Heads,
    DecisionsChecked? Decisions,
    IReadOnlyList<string> NotShown);

public enum VerdictResult
{
    Passed,

    /// <summary>Some decisions are the priority rule's, and only their own word says that it was needed.</summary>
    PassedWithFallbacks,

    /// <summary>Nothing failed, but some decisions were not checked.</summary>
    Incomplete,
    Failed,
}

public sealed record HeadsChecked(
    string File, int Count, long MatchedUpTo, [property: JsonPropertyName("signed")] bool AreSigned);

/// <param name="Skipped">The first of those that were not checked, and why.</param>
/// <param name="AnsweredBy">Which release made which decisions again, in the order of the log.</param>
public sealed record DecisionsChecked(
    long Same,
    long Fallbacks,
    long NotChecked,
    long Failed,
    IReadOnlyDictionary<string, long> SameByPlanner,
    IReadOnlyDictionary<string, long> FallbacksByCause,
    IReadOnlyList<VerificationIssue> Skipped,
    IReadOnlyList<ReleaseAnswer> AnsweredBy);

/// <param name="Command">How an earlier release was run. Null for this program.</param>
/// <param name="Decisions">How many it answered for, between the two versions of the log.</param>
public sealed record ReleaseAnswer(
    string Release, string? Command, long FirstVersion, long LastVersion, long Decisions);
