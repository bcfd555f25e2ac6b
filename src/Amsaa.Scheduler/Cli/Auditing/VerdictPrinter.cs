using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>What <c>verify</c> shows to people.</summary>
internal static class VerdictPrinter
{
    public static void Write(Verdict verdict)
    {
        Terminal.Heading($"{verdict.Portfolio}: {SentenceParts.Word(verdict.Result)}");
        WriteIssues(verdict.Failures, verdict.FailureCount, Color.Red);
        if (verdict.Hash is { } hash)
        {
            Terminal.Out.Say($"The chain is whole up to version {verdict.Events}, whose hash is {hash}.");
        }

        if (verdict.Heads is { MatchedUpTo: > 0 } heads)
        {
            string signed = heads.AreSigned ? "signed " : "";
            Terminal.Out.Say($"Up to version {heads.MatchedUpTo}, it matches the {signed}heads in {heads.File}.");
        }

        if (verdict.Decisions is { } decisions)
        {
            Terminal.Out.Say(
                $"Decisions: {decisions.Same:N0} the same when made again{Breakdown(decisions.SameByPlanner)}, "
                + $"{NumberText.Count(decisions.Fallbacks, "fallback")}{Breakdown(decisions.FallbacksByCause)}, "
                + $"{decisions.NotChecked:N0} not checked, {decisions.Failed:N0} not genuine.");
            bool usedEarlierRelease = decisions.AnsweredBy.Any(answer => answer.Command is not null);
            Terminal.Out.SayEach(usedEarlierRelease ? decisions.AnsweredBy.Select(Describe) : []);
            WriteIssues(decisions.Skipped, decisions.NotChecked, Color.Yellow);
        }

        Terminal.Out.SayEach(verdict.NotShown.Select(limit => $"Not shown: {limit}"));
    }

    private static string Describe(ReleaseAnswer answer)
    {
        string release = $"Release {answer.Release} ({answer.Command ?? "this program"})";
        string versions = answer.FirstVersion == answer.LastVersion
            ? $"at version {answer.FirstVersion}"
            : $"from version {answer.FirstVersion} to {answer.LastVersion}";
        return $"{release} answered for {NumberText.Count(answer.Decisions, "decision")}, {versions}.";
    }

    private static string Breakdown(IReadOnlyDictionary<string, long> counts) =>
        counts.Count == 0 ? "" : $" ({string.Join(", ", counts.Select(count => $"{count.Key} {count.Value:N0}"))})";

    private static void WriteIssues(IReadOnlyList<VerificationIssue> listed, long total, Color colour)
    {
        Terminal.Out.SayEach(listed.Select(issue => issue.Reason), colour);
        if (total > listed.Count)
        {
            Terminal.Out.Say($"There are {total - listed.Count:N0} more.", colour);
        }
    }
}
