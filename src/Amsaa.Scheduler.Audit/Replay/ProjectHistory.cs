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

/// <summary>One project's events, the decisions that passed it over, and why it has its present status.</summary>
public sealed class ProjectHistory(string id)
{
    // The decisions that have passed it over since its last entry. Those with one cause are told as one entry.
    private readonly Dictionary<WaitingCause, PassedOver> _passedOver = [];

    private PortfolioState? _state;

    // Null unless the last decision passed it over.
    private (long Version, WaitingReason Reason)? _lastWait;

    // The entries that a conclusion may cite.
    private HistoryEntry? _ending;
    private HistoryEntry? _holdOrDrop;
    private HistoryEntry? _proposalAnswer;

    public bool WasFound { get; private set; }

    public IReadOnlyCollection<ProjectId> OtherProjects => [.. _state?.Projects.Keys ?? []];

    /// <summary>Its status after the events so far, and why.</summary>
    public string Conclusion => _state?.Projects.GetValueOrDefault(id) is { } project
        ? $"Project {Quoted(id)} {DescribeStatus(_state, project)}"
        : $"Project {Quoted(id)} was taken out of the portfolio.{Cite(_ending)}";

    public async IAsyncEnumerable<HistoryEntry> EntriesAsync(
        IAsyncEnumerable<FoldedEvent> events, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (FoldedEvent folded in events.WithCancellation(cancellation))
        {
            _state = folded.After;
            if (Follow(folded) is { } entry)
            {
                foreach (HistoryEntry next in TakePassedOver().Append(entry))
                {
                    yield return next;
                }
            }
        }

        foreach (HistoryEntry last in TakePassedOver())
        {
            yield return last;
        }
    }

    /// <summary>Null while it is not in the portfolio.</summary>
    private static (bool HasFailed, bool HasSucceeded)? EndingOf(ProjectState? project) =>
        project is null ? null : (project.HasFailed, project.Final is not null);

    private static string Cite(HistoryEntry? entry)
    {
        if (entry is null)
        {
            return "";
        }

        string reason = entry.Reason is null ? "" : $" Reason: \"{entry.Reason}\"";
        return $" At version {entry.Version}, {ReportedTimes.Show(entry.RecordedAt)}: {entry.Sentence}{reason}";
    }

    /// <summary>Null for an event that is no part of this history.</summary>
    private HistoryEntry? Follow(FoldedEvent folded)
    {
        ProjectState? before = folded.Before?.Projects.GetValueOrDefault(id);
        ProjectState? after = folded.After?.Projects.GetValueOrDefault(id);
        WasFound |= after is not null;
        if (folded is { Fact: DecisionMade decision, Before: { } state } && before is not null)
        {
            NoteDecision(folded, decision, state, before);
        }

        if ((before ?? after) is not { } project || !Concerns(folded, project))
        {
            return null;
        }

        HistoryEntry entry = EntryFor(folded, project);
        if (EndingOf(before) != EndingOf(after))
        {
            _ending = entry;
        }

        if (before?.ManualStatus != after?.ManualStatus)
        {
            _holdOrDrop = entry;
        }

        _proposalAnswer = folded.Fact switch
        {
            ProposalAccepted or ProposalRejected => entry,
            DecisionMade => null,
            _ => _proposalAnswer,
        };
        return folded.Fact is PortfolioRevised && entry.Details is [] ? null : entry;
    }

    private HistoryEntry EntryFor(FoldedEvent folded, ProjectState project)
    {
        HistoryEntry entry = HistoryEntry.Of(folded);
        return folded.Fact switch
        {
            PortfolioDefined => entry with { Details = [.. HistoryEntry.InitialProgressOf(project.Project)] },
            PortfolioRevised => entry with { Details = [.. entry.Details.Where(line => Concerns(line, project))] },
            _ => entry,
        };
    }

    /// <summary>A revision's differences in this project count, and while it has work, the portfolio's too.</summary>
    private bool Concerns(string difference, ProjectState project) =>
        difference.StartsWith("project ", StringComparison.Ordinal)
            ? difference.StartsWith($"project {UserText.Quote(id)}", StringComparison.Ordinal)
            : project.CurrentTask is not null;

    private bool Concerns(FoldedEvent folded, ProjectState project) => folded.Fact switch
    {
        PortfolioDefined or PortfolioRevised => true,
        PortfolioPaused or PortfolioArchived or PortfolioResumed => project.CurrentTask is not null,
        DecisionMade decision => IsAmong(decision.Start),
        ProposalAccepted accepted => IsAmong(accepted.Start) || IsAmong(folded.Before?.Proposal?.Start),
        ProposalRejected => IsAmong(folded.Before?.Proposal?.Start),
        LabDown down when project.Running?.Lab == down.Lab => true,
        _ => EventSubject.ProjectOf(folded) == id,
    };

    private bool IsAmong(IEnumerable<CommandedStart>? starts) => starts?.Any(start => start.Project == id) is true;

    private void NoteDecision(FoldedEvent folded, DecisionMade decision, PortfolioState state, ProjectState project)
    {
        if (WaitingReason.Of(state, decision, project) is not { } reason)
        {
            _lastWait = null;
            return;
        }

        string task = TaskOf(id, project.CurrentTask?.Id ?? "");
        string verb = decision.Proposal is true ? "propose" : "start";
        HistoryEntry entry = HistoryEntry.Of(folded) with
        {
            Sentence = $"{Who(folded.Stored.Actor)} did not {verb} {task}: {reason.Why}.",
            Details = reason.Evidence,
        };
        _passedOver[reason.Cause] = _passedOver.TryGetValue(reason.Cause, out PassedOver? run)
            ? run with { Last = entry, Earlier = run.Earlier + 1 }
            : new PassedOver(entry, entry.Version, Earlier: 0);
        _lastWait = (entry.Version, reason);
    }

    private HistoryEntry[] TakePassedOver()
    {
        HistoryEntry[] entries = [.. _passedOver.Values.Select(run => run.ToEntry()).OrderBy(entry => entry.Version)];
        _passedOver.Clear();
        return entries;
    }

    private string DescribeStatus(PortfolioState state, ProjectState project) => Statuses.Of(state, project) switch
    {
        ProjectStatus.Failed => $"has failed.{Cite(_ending)}",
        ProjectStatus.Succeeded => $"has succeeded.{Cite(_ending)}",
        ProjectStatus.Dropped => $"was dropped by a person.{Cite(_holdOrDrop)}",
        ProjectStatus.Held => $"is on hold.{Cite(_holdOrDrop)}",
        ProjectStatus.Running when project.Running is { } running =>
            $"is running task {Quoted(running.Task)} in lab {Quoted(running.Lab)}.",
        ProjectStatus.Blocked => "is blocked: no lab will take its next task.",
        _ when state.ManualStatus == ManualStatus.Active => DescribeWait(state, project),
        _ => $"{DescribeWait(state, project)} The portfolio is {Word(Statuses.Of(state))}.",
    };

    private string DescribeWait(PortfolioState state, ProjectState project)
    {
        if (_lastWait is var (version, reason))
        {
            bool isLeft = reason.Cause == WaitingCause.NotWorthIt && !state.Running.Any();
            string status = isLeft ? "was left by the planner, and not dropped by a person" : "is waiting";
            string why = $"{status}. At the last decision, version {version}, {reason.Why}.";
            return string.Join(' ', reason.Evidence.Prepend(why));
        }

        if (IsAmong(state.Proposal?.Start))
        {
            return $"awaits approval of the proposal at version {state.LastDecisionVersion}.";
        }

        if (_proposalAnswer?.Version > state.LastDecisionVersion)
        {
            return $"was proposed, but a person did not start it.{Cite(_proposalAnswer)}";
        }

        DateTimeOffset release = state.ReleaseOf(project.Project);
        return release > state.RecordedAt
            ? $"waits for its release at {ReportedTimes.Show(release)}."
            : "waits for the next decision.";
    }

    /// <summary>Decisions that passed the project over for one cause.</summary>
    /// <param name="Earlier">How many came before the last.</param>
    private sealed record PassedOver(HistoryEntry Last, long FirstVersion, long Earlier)
    {
        public HistoryEntry ToEntry()
        {
            string earlier = NumberText.Count(Earlier, "earlier decision");
            string note = $"{earlier}, from version {FirstVersion}, passed it over in the same way.";
            return Earlier == 0 ? Last : Last with { Details = [.. Last.Details, note] };
        }
    }
}
