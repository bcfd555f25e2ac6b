using System.Runtime.CompilerServices;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Audit.Replay;

/// <summary>One project's part of a log, with the decisions that passed it over, and how it came to stand where it does.</summary>
public sealed class ProjectHistory(string id)
{
    /// <summary>The decisions that have passed it over since its last entry: the last one for each cause, and how many more.</summary>
    private readonly Dictionary<WaitingCause, (HistoryEntry Last, long First, long Count)> _passes = [];
    private (long Version, WaitingReason Pass)? _lastPass;
    private HistoryEntry? _ending, _standing, _rejection;
    private PortfolioState? _state;

    public bool WasFound { get; private set; }

    public IReadOnlyCollection<ProjectId> OtherProjects => [.. _state?.Projects.Keys ?? []];

    /// <summary>Where it stands after the steps so far, and why.</summary>
    public string Conclusion => $"Project {Quoted(id)} " + (_state?.Projects.GetValueOrDefault(id) is not { } project ? $"was taken out of the portfolio.{Cite(_ending)}" : Statuses.Of(_state, project) switch
    {
        ProjectStatus.Failed => $"has failed.{Cite(_ending)}",
        ProjectStatus.Succeeded => $"has succeeded.{Cite(_ending)}",
        ProjectStatus.Dropped => $"was dropped by a person.{Cite(_standing)}",
        ProjectStatus.Held => $"is on hold.{Cite(_standing)}",
        ProjectStatus.Running => $"is running task {Quoted(project.Running?.Task ?? "")} in lab {Quoted(project.Running?.Lab ?? "")}.",
        ProjectStatus.Blocked => "is blocked: no lab will take its next task.",
        _ => Waiting(_state, project),
    });

    public async IAsyncEnumerable<HistoryEntry> TellAsync(IAsyncEnumerable<FoldedEvent> steps, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (FoldedEvent step in steps.WithCancellation(cancellation))
        {
            _state = step.After;
            if (Follow(step) is { } entry)
            {
                foreach (HistoryEntry earlier in TakePasses().Append(entry))
                {
                    yield return earlier;
                }
            }
        }

        foreach (HistoryEntry last in TakePasses())
        {
            yield return last;
        }
    }

    private static string Cite(HistoryEntry? entry) => entry is null ? ""
        : $" At version {entry.Version}, {ReportedTimes.Show(entry.RecordedAt)}: {entry.Sentence}{(entry.Reason is { } reason ? $" Reason: \"{reason}\"" : "")}";

    private HistoryEntry? Follow(FoldedEvent step)
    {
        (ProjectState? before, ProjectState? after) = (step.Before?.Projects.GetValueOrDefault(id), step.After?.Projects.GetValueOrDefault(id));
        WasFound |= after is not null;
        if (step is { Fact: DecisionMade decision, Before: { } state } && before is not null)
        {
            _lastPass = WaitingReason.Of(state, decision, before) is { } pass ? (step.Stored.Version, Count(step, decision, before, pass)) : null;
        }

        if ((before ?? after) is not { } project || !Concerns(step, project))
        {
            return null;
        }

        HistoryEntry entry = HistoryEntry.Of(step);
        entry = step.Fact switch
        {
            PortfolioDefined => entry with { Details = [.. HistoryEntry.HeadStartOf(project.Project)] },
            PortfolioRevised => entry with { Details = [.. entry.Details.Where(line => IsOwn(line) || (project.CurrentTask is not null && !line.StartsWith("project ", StringComparison.Ordinal)))] },
            _ => entry,
        };
        _ending = before is null || after is null || before.HasFailed != after.HasFailed || (before.Final is null) != (after.Final is null) ? entry : _ending;
        _standing = before?.ManualStatus != after?.ManualStatus ? entry : _standing;
        _rejection = step.Fact switch
        {
            ProposalAccepted or ProposalRejected => entry,
            DecisionMade => null,
            _ => _rejection,
        };
        return entry is { Type: "portfolio-revised", Details: [] } ? null : entry;
    }

    private bool IsOwn(string difference) => difference.StartsWith($"project {UserText.Quote(id)}", StringComparison.Ordinal);

    private bool Concerns(FoldedEvent step, ProjectState project) => step.Fact switch
    {
        PortfolioDefined or PortfolioRevised => true,
        PortfolioPaused or PortfolioArchived or PortfolioResumed => project.CurrentTask is not null,
        DecisionMade decision => Has(decision.Start),
        ProposalAccepted accepted => Has(accepted.Start) || Has(step.Before?.Proposal?.Start),
        ProposalRejected => Has(step.Before?.Proposal?.Start),
        LabDown down when down.Lost?.Project == id || project.Running?.Lab == down.Lab => true,
        _ => EventSubject.ProjectOf(step) == id,
    };

    private bool Has(IEnumerable<CommandedStart>? starts) => starts?.Any(start => start.Project == id) is true;

    private WaitingReason Count(FoldedEvent step, DecisionMade decision, ProjectState project, WaitingReason pass)
    {
        string sentence = $"{Who(step.Stored.Actor)} did not {(decision.Proposal is true ? "propose" : "start")} {TaskOf(id, project.CurrentTask?.Id ?? "")}: {pass.Why}.";
        (long first, long count) = _passes.TryGetValue(pass.Cause, out var earlier) ? (earlier.First, earlier.Count) : (step.Stored.Version, 0);
        _passes[pass.Cause] = (HistoryEntry.Of(step) with { Sentence = sentence, Details = pass.Evidence }, first, count + 1);
        return pass;
    }

    private HistoryEntry[] TakePasses()
    {
        HistoryEntry[] entries = [.. _passes.Values.OrderBy(run => run.Last.Version).Select(run => run.Count == 1 ? run.Last : run.Last with
        {
            Details = [.. run.Last.Details, $"{NumberText.Count(run.Count - 1, "earlier decision")}, from version {run.First}, passed it over in the same way."],
        })];
        _passes.Clear();
        return entries;
    }

    private string Waiting(PortfolioState state, ProjectState project)
    {
        string portfolio = state.ManualStatus == ManualStatus.Active ? "" : $" The portfolio is {Word(Statuses.Of(state))}.";
        if (_lastPass is not var (version, pass))
        {
            return (Has(state.Proposal?.Start) ? $"awaits approval of the proposal at version {state.LastDecisionVersion}."
                : _rejection is not null && _rejection.Version > state.LastDecisionVersion ? $"was proposed, but a person did not start it.{Cite(_rejection)}"
                : state.ReleaseOf(project.Project) > state.RecordedAt ? $"waits for its release at {ReportedTimes.Show(state.ReleaseOf(project.Project))}."
                : "waits for the next decision.") + portfolio;
        }

        bool isLeft = pass.Cause == WaitingCause.NotWorthIt && !state.Running.Any();
        return $"{(isLeft ? "was left by the planner, and not dropped by a person" : "is waiting")}. At the last decision, version {version}, {pass.Why}."
            + string.Concat(pass.Evidence.Select(sentence => " " + sentence)) + portfolio;
    }
}
