using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Replay;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>Makes each decision of a log again, from its seed and its work, and compares all that it records.</summary>
internal sealed class Redecider : IDisposable
{
    // Room for a slower machine with far fewer threads. More than that points to a forged count of work.
    private const double MostSlowdown = 500;
    private static readonly TimeSpan LeastPatience = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan MostPatience = TimeSpan.FromDays(30);

    private readonly PlanningWindow _window = new();
    private readonly VerificationIssues _failures;
    private readonly RedecideSettings _settings;
    private readonly DecisionTally _tally;
    private readonly EarlierDecisions _earlier;
    private long _previousDecision;

    public Redecider(VerificationIssues failures, RedecideSettings settings)
    {
        _failures = failures;
        _settings = settings;
        _tally = new DecisionTally(failures);
        _earlier = new EarlierDecisions(settings.Earlier, _tally);
    }

    public void Follow(FoldedEvent folded, CancellationToken cancellation)
    {
        long version = folded.Stored.Version;
        _earlier.Follow(folded);
        if (folded.Fact is DecisionMade made)
        {
            Check(folded.Stored, made, cancellation);

            _previousDecision = version;
        }

        if (folded is { Fact: ProposalAccepted { Changed: false } accepted, Before.Proposal: { } proposal }
            && !accepted.Start.ToHashSet().SetEquals(proposal.Start))
        {
            string claim = $"Version {version} claims to accept the proposal at version {accepted.Proposal} unchanged";
            _failures.Add(version, $"{claim}, but starts other work.");
        }

        _window.Follow(folded);
    }

    /// <summary>Asks the earlier releases for what this program could not check.</summary>
    public async Task<DecisionsChecked> FinishAsync(CancellationToken cancellation)
    {
        await _earlier.CheckAsync(cancellation);
        return _tally.Total();
    }

    public void Dispose() => _earlier.Dispose();

    private void Check(StoredEvent stored, DecisionMade made, CancellationToken cancellation)
    {
        if (_window.At(made.PlannedOnVersion) is not { State: { } state } plannedOn)
        {
            long claimed = made.PlannedOnVersion;
            Fail(stored, $"it is planned on version {claimed}, which was not the latest state of affairs");
        }
        else if (DecisionClaims.FaultInInputs(stored, made, plannedOn.Seed, state) is { } fault)
        {
            Fail(stored, fault);
        }
        else if (_settings.PlannerVersions.TryGetValue(made.Planner, out int known) && known == made.PlannerVersion)
        {
            CheckHere(stored, made, state, cancellation);
        }
        else
        {
            _earlier.Add(made);
        }
    }

    private void CheckHere(StoredEvent stored, DecisionMade made, PortfolioState state, CancellationToken cancellation)
    {
        double longestMs = Math.Min(made.ElapsedMs * MostSlowdown, MostPatience.TotalMilliseconds);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(LeastPatience + TimeSpan.FromMilliseconds(longestMs));
        try
        {
            Situation situation = new PlannerInput(state, made.PlannedFor).Situation;
            if (DecisionClaims.FaultInFallback(made, situation, patience.Token) is { } fault)
            {
                Fail(stored, fault);
                return;
            }

            Compare(stored, made, Repeat(made, state, patience.Token));
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            string slowness = $"its work takes over {MostSlowdown} times as long as it claims to have taken";
            Skip(stored, $"{slowness}, so the count may be forged");
        }
    }

    private static DecisionMade Repeat(DecisionMade made, PortfolioState state, CancellationToken cancellation)
    {
        var settings = new PlanSettings
        {
            Planner = made.Planner,
            Seed = made.Seed,
            NeverStall = made.Settings.NeverStall,
            Repeat = new WorkDone(made.Work.Scenarios, made.Work.PriceSteps, made.Work.Proofs),
            RepeatFallback = DecisionClaims.CauseOf(made),
        };

        // Command ids are random, so they are no part of what is compared.
        var ids = new Queue<CommandId>(made.Start.Select(start => start.CommandId));
        return DecisionRecorder.Of(state, made.PlannedFor, settings, Plan, NextId);

        Decision Plan(Situation situation) => Planners.Decide(situation, settings, cancellation);

        CommandId NextId() => ids.TryDequeue(out CommandId? id) ? id : "";
    }

    private void Compare(StoredEvent stored, DecisionMade made, DecisionMade again)
    {
        TimeSpan unexplained = stored.RecordedAt - made.PlannedFor - ReportedTimes.ClockTolerance;
        if (again.Error is { } error)
        {
            Skip(stored, $"the planner failed here, with {UserText.Printable(error).TrimEnd('.')}");
        }
        else if (DecisionDifference.Between(made, again) is { } difference)
        {
            Fail(stored, difference);
        }
        else if (unexplained.TotalMilliseconds > made.ElapsedMs)
        {
            // A machine that slept could do this, but so could a forger who picked the time that suited.
            string planned = ReportedTimes.Show(made.PlannedFor);
            string recorded = ReportedTimes.Show(stored.RecordedAt);
            Skip(stored, $"it is the decision for {planned}, but was not recorded until {recorded}");
        }
        else
        {
            _tally.Same(made.Planner, made.Fallback);
            _tally.AnsweredHere(stored.Version, _previousDecision);
        }
    }

    private void Fail(StoredEvent stored, string why)
    {
        _tally.NotGenuine(stored.Version, $"The decision at version {stored.Version} is not genuine: {why}.");
        _tally.AnsweredHere(stored.Version, _previousDecision);
    }

    private void Skip(StoredEvent stored, string why) =>
        _tally.NotChecked(stored.Version, $"The decision at version {stored.Version} is not checked: {why}.");
}
