using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Exporting;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>
/// The decisions whose planner this program lacks. Each stretch of them goes to the release that made it, as an
/// export that ends with the stretch, since a release cannot read the events of later ones.
/// </summary>
internal sealed class EarlierDecisions(IReadOnlyList<EarlierRelease> releases, DecisionTally tally) : IDisposable
{
    private readonly List<Stretch> _stretches = [];
    private readonly Dictionary<(EarlierRelease Release, long Version), Verdict> _verdicts = [];

    // The log may come from a pipe, so it is copied as it passes.
    private readonly Stream _export = releases.Count == 0 ? Stream.Null : TemporaryFile.Create();

    private ExportedDecision? _previous;
    private ExportedDecision? _latest;

    /// <summary>Must be given every event, in order.</summary>
    public void Follow(FoldedEvent folded)
    {
        if (releases.Count > 0)
        {
            ExportLines.Write(folded.Stored, _export);
        }

        if (folded.Fact is DecisionMade decision)
        {
            _previous = _latest;
            _latest = new(folded.Stored.Version, folded.Stored.Hash, decision.Fallback, _export.Position);
        }
    }

    /// <summary>Takes on the decision that has just been followed.</summary>
    public void Add(DecisionMade decision)
    {
        var maker = new DecisionMaker(Releases.Of(decision), decision.Planner, decision.PlannerVersion);
        bool continues = _stretches is [.., var last] && last.Maker == maker && last.Decisions[^1] == _previous;
        if (!continues)
        {
            _stretches.Add(new Stretch(maker, _previous, []));
        }

        _stretches[^1].Decisions.Add(_latest ?? throw new InvalidOperationException("No decision was followed."));
    }

    public async Task CheckAsync(CancellationToken cancellation)
    {
        foreach (Stretch stretch in _stretches)
        {
            await CheckAsync(stretch, cancellation);
        }
    }

    public void Dispose() => _export.Dispose();

    private async Task CheckAsync(Stretch stretch, CancellationToken cancellation)
    {
        string name = UserText.Clip(stretch.Maker.Release);
        string advice = $"Install release {name}, which made it, and give its command to --earlier.";
        IReadOnlyList<VerificationIssue> skipped = [];

        // Builds between two releases share a number, so several commands may have to be asked.
        foreach (EarlierRelease release in releases.Where(release => release.Release == stretch.Maker.Release))
        {
            try
            {
                StretchAnswer answer = await AskAsync(release, stretch, cancellation);
                if (answer.Skipped.Count < stretch.Decisions.Count)
                {
                    Record(release, stretch, answer);
                    return;
                }

                advice = $"Release {name} did not check it either.";
                skipped = answer.Skipped;
            }
            catch (EarlierReleaseException error)
            {
                advice = $"Release {name}, run as {UserText.Quote(release.Command)}, did not answer: {error.Message}.";
                skipped = [];
            }
        }

        DecisionMaker maker = stretch.Maker;
        string planner = $"version {maker.PlannerVersion} of the planner {UserText.Quote(maker.Planner)}";
        foreach (long version in stretch.Decisions.Select(decision => decision.Version))
        {
            string reason = $"The decision at version {version} is not checked: this program does not have {planner}.";
            string? itsReason = skipped.FirstOrDefault(issue => issue.Version == version)?.Reason;
            tally.NotChecked(version, $"{reason} {advice} {UserText.Printable(itsReason ?? "")}".TrimEnd());
        }
    }

    private async Task<StretchAnswer> AskAsync(EarlierRelease release, Stretch stretch, CancellationToken cancellation)
    {
        Verdict? before = stretch.After is { } previous ? await VerifyUpToAsync(previous) : null;
        return StretchAnswer.Of(stretch, before, await VerifyUpToAsync(stretch.Decisions[^1]));

        async Task<Verdict> VerifyUpToAsync(ExportedDecision last)
        {
            if (!_verdicts.TryGetValue((release, last.Version), out Verdict? verdict))
            {
                verdict = await release.VerifyAsync(_export, last.ExportLength, cancellation);
                _verdicts[(release, last.Version)] = verdict;
            }

            return verdict;
        }
    }

    private void Record(EarlierRelease release, Stretch stretch, StretchAnswer answer)
    {
        foreach (ExportedDecision decision in stretch.Decisions)
        {
            if (ReasonIn(answer.NotGenuine, decision) is { } forgery)
            {
                tally.NotGenuine(decision.Version, forgery);
            }
            else if (ReasonIn(answer.Skipped, decision) is { } skip)
            {
                tally.NotChecked(decision.Version, skip);
            }
            else
            {
                tally.Same(stretch.Maker.Planner, decision.Fallback);
            }
        }

        long first = stretch.Decisions[0].Version;
        long last = stretch.Decisions[^1].Version;
        int answered = stretch.Decisions.Count - answer.Skipped.Count;
        tally.AnsweredBy(new ReleaseAnswer(release.Release, release.Command, first, last, answered));

        string? ReasonIn(IEnumerable<VerificationIssue> issues, ExportedDecision decision) =>
            issues.FirstOrDefault(issue => issue.Version == decision.Version) is { } found
                ? $"Release {release.Release} says: {UserText.Printable(found.Reason)}"
                : null;
    }
}
