using System.Text.Json.Nodes;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Replay;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>Makes each decision of a log again, from its seed and its work, and compares all that it records.</summary>
internal sealed class Redecider(VerificationIssues failures)
{
    // Room for a slower machine with far fewer threads. More than that points to a forged count of work.
    private const double MostSlowdown = 500;
    private static readonly TimeSpan LeastPatience = TimeSpan.FromMinutes(1), MostPatience = TimeSpan.FromDays(30);

    private readonly PlanningWindow _window = new();

    /// <summary>By planner, leaving out fallbacks.</summary>
    public SortedDictionary<string, long> Same { get; } = new(StringComparer.Ordinal);

    /// <summary>By cause. Each is the priority rule's answer, but that it was called for cannot be shown.</summary>
    public SortedDictionary<string, long> Fallbacks { get; } = new(StringComparer.Ordinal);

    public VerificationIssues NotChecked { get; } = new();

    public long Failed { get; private set; }

    public void Follow(FoldedEvent step, CancellationToken cancellation)
    {
        long version = step.Stored.Version;
        if (step.Fact is DecisionMade made && FaultIn(step.Stored, made, cancellation) is { } fault)
        {
            Failed++;
            failures.Add(version, $"The decision at version {version} is not genuine: {fault}.");
        }

        if (step is { Fact: ProposalAccepted { Changed: false } accepted, Before.Proposal: { } proposal } && !accepted.Start.ToHashSet().SetEquals(proposal.Start))
        {
            failures.Add(version, $"Version {version} claims to accept the proposal at version {accepted.Proposal} unchanged, but starts other work.");
        }

        _window.Follow(step);
    }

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

        if (!Planners.Names.Contains(made.Planner) || Planners.VersionOf(made.Planner) != made.PlannerVersion)
        {
            return Skip(stored, $"this program does not have version {made.PlannerVersion} of the planner {UserText.Quote(made.Planner)}");
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(LeastPatience + TimeSpan.FromMilliseconds(Math.Min(made.ElapsedMs * MostSlowdown, MostPatience.TotalMilliseconds)));
        try
        {
            return DecisionClaims.FaultInFallback(made, new PlannerInput(state, made.PlannedFor).Situation, patience.Token) ?? Compare(stored, made, Repeat(made, state, patience.Token));
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return Skip(stored, $"its work takes over {MostSlowdown} times as long as it claims to have taken, so the count may be forged");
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
        var ids = new Queue<string>(made.Start.Select(start => start.CommandId));
        return DecisionRecorder.Of(state, made.PlannedFor, settings, situation => Planners.Decide(situation, settings, cancellation), () => ids.TryDequeue(out string? id) ? id : "");
    }

    private string? Compare(StoredEvent stored, DecisionMade made, DecisionMade again)
    {
        if (again.Error is { } error)
        {
            return Skip(stored, $"the planner failed here, with {UserText.Printable(error).TrimEnd('.')}");
        }

        if (Difference(made, again with { ElapsedMs = made.ElapsedMs, Settings = made.Settings, Error = made.Error }) is { } difference)
        {
            return difference;
        }

        // A machine that slept could do this, but so could a forger who picked the time that suited.
        if ((stored.RecordedAt - made.PlannedFor - ReportedTimes.ClockTolerance).TotalMilliseconds > made.ElapsedMs)
        {
            return Skip(stored, $"it is the decision for {ReportedTimes.Show(made.PlannedFor)}, but was not recorded until {ReportedTimes.Show(stored.RecordedAt)}");
        }

        (SortedDictionary<string, long> counts, string key) = made.Fallback is { } cause ? (Fallbacks, cause) : (Same, made.Planner);
        counts[key] = counts.GetValueOrDefault(key) + 1;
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
        NotChecked.Add(stored.Version, $"The decision at version {stored.Version} is not checked: {why}.");
        return null;
    }
}
