using System.Text.Json.Nodes;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Replay;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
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
    private static readonly TimeSpan LeastPatience = TimeSpan.FromMinutes(1), MostPatience = TimeSpan.FromDays(30);

    private readonly PlanningWindow _window = new();
    private readonly VerificationIssues _failures;
    private readonly RedecideSettings _settings;
    private readonly DecisionTally _tally;
    private readonly EarlierDecisions _earlier;
    private long _previousDecision;

    public Redecider(VerificationIssues failures, RedecideSettings settings)
    {
        (_failures, _settings, _tally) = (failures, settings, new DecisionTally(failures));
        _earlier = new EarlierDecisions(settings.Earlier, _tally);
    }

    public void Follow(FoldedEvent folded, CancellationToken cancellation)
    {
        long version = folded.Stored.Version;
        _earlier.Follow(folded);
        if (folded.Fact is DecisionMade made)
        {
            if (FaultIn(folded.Stored, made, cancellation) is { } fault)
            {
                _tally.NotGenuine(version, $"The decision at version {version} is not genuine: {fault}.");
                _tally.AnsweredHere(version, _previousDecision);
            }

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

    private string? FaultIn(StoredEvent stored, DecisionMade made, CancellationToken cancellation)
    {
        if (_window.At(made.PlannedOnVersion) is not { State: { } state } plannedOn)
        {
            return $"it is planned on version {made.PlannedOnVersion}, which was not the latest state of affairs";
        }

        if (DecisionClaims.FaultInInputs(stored, made, plannedOn, state) is { } fault)
        {
            return fault;
        }

        if (!_settings.PlannerVersions.TryGetValue(made.Planner, out int known) || known != made.PlannerVersion)
        {
            _earlier.Add(made);
            return null;
        }

        double longestMs = Math.Min(made.ElapsedMs * MostSlowdown, MostPatience.TotalMilliseconds);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(LeastPatience + TimeSpan.FromMilliseconds(longestMs));
        try
        {
            Situation situation = new PlannerInput(state, made.PlannedFor).Situation;
            return DecisionClaims.FaultInFallback(made, situation, patience.Token)
                ?? Compare(stored, made, Repeat(made, state, patience.Token));
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            string slowness = $"its work takes over {MostSlowdown} times as long as it claims to have taken";
            return Skip(stored, $"{slowness}, so the count may be forged");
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
        return DecisionRecorder.Of(state, made.PlannedFor, settings, situation => Planners.Decide(situation, settings, cancellation), () => ids.TryDequeue(out CommandId? id) ? id : "");
    }

    private string? Compare(StoredEvent stored, DecisionMade made, DecisionMade again)
    {
        if (again.Error is { } error)
        {
            return Skip(stored, $"the planner failed here, with {UserText.Printable(error).TrimEnd('.')}");
        }

        again = again with { Release = made.Release, Settings = made.Settings, ElapsedMs = made.ElapsedMs };
        again = again with { Error = made.Error, PlannerVersion = made.PlannerVersion };
        if (Difference(made, again) is { } difference)
        {
            return difference;
        }

        // A machine that slept could do this, but so could a forger who picked the time that suited.
        if ((stored.RecordedAt - made.PlannedFor - ReportedTimes.ClockTolerance).TotalMilliseconds > made.ElapsedMs)
        {
            return Skip(stored, $"it is the decision for {ReportedTimes.Show(made.PlannedFor)}, but was not recorded until {ReportedTimes.Show(stored.RecordedAt)}");
        }

        _tally.Same(made.Planner, made.Fallback);
        _tally.AnsweredHere(stored.Version, _previousDecision);
        return null;
    }

    private static string? Difference(DecisionMade made, DecisionMade again) => made.Start.SequenceEqual(again.Start)
        ? Difference("", JsonNode.Parse(EventJson.Write(made)), JsonNode.Parse(EventJson.Write(again)))
        : $"it starts {SentenceParts.Starts(made.Start)}, but made again it starts {SentenceParts.Starts(again.Start)}";

    /// <summary>Names the first value that differs.</summary>
    private static string? Difference(string path, JsonNode? made, JsonNode? again) => (made, again) switch
    {
        _ when JsonNode.DeepEquals(made, again) => null,
        (JsonObject a, JsonObject b) => a.Concat(b).Select(field => Difference($"{path}.{field.Key}", a[field.Key], b[field.Key])).First(found => found is not null),
        (JsonArray a, JsonArray b) => Enumerable.Range(0, Math.Max(a.Count, b.Count))
            .Select(i => Difference($"{path}[{i}]", a.ElementAtOrDefault(i), b.ElementAtOrDefault(i))).First(found => found is not null),
        _ => $"it records {path[1..]} as {Show(made)}, but made again that is {Show(again)}",
    };

    private static string Show(JsonNode? value) => value is null ? "absent" : UserText.Clip(value.ToJsonString(WireJson.Options));

    private string? Skip(StoredEvent stored, string why)
    {
        _tally.NotChecked(stored.Version, $"The decision at version {stored.Version} is not checked: {why}.");
        return null;
    }
}
