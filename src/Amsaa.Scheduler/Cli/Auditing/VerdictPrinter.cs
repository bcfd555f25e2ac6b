using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>What <c>verify</c> shows to people.</summary>
internal static class VerdictPrinter
{
    public static void Show(Verdict verdict)
    {
        Terminal.Out.Say($"{verdict.Portfolio}: {SentenceParts.Word(verdict.Result)}", Terminal.Bold);
        List(verdict.Failures, verdict.FailureCount, Color.Red);
        if (verdict.Hash is { } hash)
        {
            Terminal.Out.Say($"The chain is whole up to version {verdict.Events}, whose hash is {hash}.");
        }

        if (verdict.Heads is { MatchedUpTo: > 0 } heads)
        {
            Terminal.Out.Say($"Up to version {heads.MatchedUpTo}, it matches the {(heads.AreSigned ? "signed " : "")}heads in {heads.File}.");
        }

        if (verdict.Decisions is { } decisions)
        {
            Terminal.Out.Say($"Decisions: {decisions.Same:N0} the same when made again{Parts(decisions.SameByPlanner)}, {NumberText.Count(decisions.Fallbacks, "fallback")}{Parts(decisions.FallbacksByCause)}, "
                + $"{decisions.NotChecked:N0} not checked, {decisions.Failed:N0} not genuine.");
            ShowReleases(decisions.AnsweredBy);
            List(decisions.Skipped, decisions.NotChecked, Color.Yellow);
        }

        foreach (string limit in verdict.NotShown)
        {
            Terminal.Out.Say($"Not shown: {limit}");
        }
    }

    private static void ShowReleases(IReadOnlyList<ReleaseAnswer> answers)
    {
        if (answers.All(answer => answer.Command is null))
        {
            return;
        }

        foreach (ReleaseAnswer answer in answers)
        {
            string release = $"Release {answer.Release} ({answer.Command ?? "this program"})";
            string decisions = NumberText.Count(answer.Decisions, "decision");
            string versions = answer.FirstVersion == answer.LastVersion
                ? $"at version {answer.FirstVersion}"
                : $"from version {answer.FirstVersion} to {answer.LastVersion}";
            Terminal.Out.Say($"{release} answered for {decisions}, {versions}.");
        }
    }

    private static string Parts(IReadOnlyDictionary<string, long> counts) => counts.Count == 0 ? "" : $" ({string.Join(", ", counts.Select(count => $"{count.Key} {count.Value:N0}"))})";

    private static void List(IReadOnlyList<VerificationIssue> first, long count, Color colour)
    {
        foreach (string line in first.Select(finding => finding.Reason).Concat(count > first.Count ? [$"There are {count - first.Count:N0} more."] : []))
        {
            Terminal.Out.Say(line, colour);
        }
    }
}
