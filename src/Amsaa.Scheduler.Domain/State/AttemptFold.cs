using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>The part of the <see cref="Fold"/> that begins, changes and ends attempts.</summary>
public static class AttemptFold
{
    public static PortfolioState Command(PortfolioState state, IReadOnlyList<CommandedStart> starts, string trace)
    {
        foreach (CommandedStart start in starts)
        {
            if (state.Projects.GetValueOrDefault(start.Project) is not { Running: null, IsOpen: true } project || project.CurrentTask?.Id != start.Task
                || state.ProjectOfCommand.ContainsKey(start.CommandId) || !state.Portfolio.Labs.Any(lab => lab.Id == start.Lab))
            {
                throw new InvalidDataException($"task {UserText.Quote(start.Task)} of project {UserText.Quote(start.Project)} cannot start as commanded");
            }

            state = Add(state, new Attempt(start.CommandId, start.Project, start.Task, start.Lab, state.RecordedAt) { Trace = trace });
        }

        return state;
    }

    /// <summary>Takes on the task that the project was running at the start, if any.</summary>
    public static PortfolioState Adopt(PortfolioState state, Project project) => project.Running is not { } running ? state : Add(
        state,
        new Attempt($"running-at-start:{project.Id}", project.Id, project.Tasks[project.Done.Length].Id, running.Lab, state.After(state.Start, new Ticks(-running.Elapsed))) { IsAdopted = true });

    public static PortfolioState Apply(PortfolioState state, TaskEvent fact)
    {
        Attempt attempt = Find(state, fact.CommandId);
        return fact switch
        {
            TaskStarted started => Replace(state, attempt with { Started = started }),
            TaskCompleted completed => Complete(state, attempt, completed),
            FinishRevised estimate => attempt.Estimate?.At > estimate.At ? state : Replace(state, attempt with { Estimate = estimate }),
            CommandUnclaimed => Replace(state, attempt with { WasFlaggedUnclaimed = true }),
            TaskOverdue overdue => Replace(state, attempt with { FlaggedOverdueFor = overdue.DueAt }),
            TaskDeclined declined => End(state, attempt, new AttemptEnd(AttemptResult.Declined, declined.At)) with
            {
                Declines = state.Declines.Add(new PossibleStart(attempt.Project, attempt.Task, attempt.Lab)),
            },
            CommandWithdrawn => Cancel(state, attempt.CommandId, new AttemptEnd(AttemptResult.Withdrawn, state.RecordedAt)),
            TaskAborted aborted => Cancel(
                state.Projects[attempt.Project].Running?.CommandId == attempt.CommandId ? Fold.SetManualStatus(state, attempt.Project, ManualStatus.Closed) : state,
                attempt.CommandId,
                new AttemptEnd(AttemptResult.Aborted, state.RecordedAt, aborted.Cost)),
            TaskCorrected corrected => Correct(state, attempt, corrected),
            _ => throw new InvalidDataException($"{EventJson.NameOf(fact)} cannot come here"),
        };
    }

    /// <summary>Ends an attempt whose command the lab may still hold, so it must be told.</summary>
    public static PortfolioState Cancel(PortfolioState state, CommandId commandId, AttemptEnd end)
    {
        Attempt attempt = Find(state, commandId);
        return End(state, attempt, end) with { Notices = state.Notices.Add(state.Version, new LabNotice(attempt.Lab, state.RecordedAt, commandId, null)) };
    }

    public static Attempt Find(PortfolioState state, CommandId commandId) =>
        state.AttemptOf(commandId) ?? throw new InvalidDataException($"there is no command {UserText.Quote(commandId)}");

    public static PortfolioState Replace(PortfolioState state, Attempt changed)
    {
        ProjectState project = state.Projects[changed.Project];
        int index = project.Attempts.Length - 1;
        while (project.Attempts[index].CommandId != changed.CommandId)
        {
            index--;
        }

        return state with { Projects = state.Projects.SetItem(changed.Project, project.With(index, changed)) };
    }

    private static PortfolioState Add(PortfolioState state, Attempt attempt)
    {
        ProjectState project = state.Projects[attempt.Project];
        return state with
        {
            Projects = state.Projects.SetItem(attempt.Project, project.With(project.Project, project.Attempts.Add(attempt))),
            ProjectOfCommand = state.ProjectOfCommand.Add(attempt.CommandId, attempt.Project),
        };
    }

    private static PortfolioState Complete(PortfolioState state, Attempt attempt, TaskCompleted completed)
    {
        // A task that was given up for lost may turn out to have ended just before its lab went down.
        if (attempt.End is { Result: AttemptResult.Lost })
        {
            attempt = attempt with { End = null };
            state = state with { Notices = state.Notices.RemoveRange(state.Notices.Where(notice => notice.Value.CancelledCommand == completed.CommandId).Select(notice => notice.Key)) };
        }

        var end = new AttemptEnd(completed.Success ? AttemptResult.Success : AttemptResult.Failure, completed.FinishedAt, completed.Cost, completed.Outcome, completed.Revenue);
        state = End(state, attempt with { Completed = completed }, end);
        return state.Pins.IsEmpty && state.Declines.IsEmpty ? state : state with
        {
            Pins = state.Pins.RemoveAll(pin => (pin.Project, pin.Task) == (attempt.Project, attempt.Task)),
            Declines = state.Declines.RemoveAll(decline => (decline.Project, decline.Task) == (attempt.Project, attempt.Task)),
        };
    }

    private static PortfolioState End(PortfolioState state, Attempt attempt, AttemptEnd end) => attempt.End is null
        ? Replace(state, attempt with { End = end })
        : throw new InvalidDataException($"command {UserText.Quote(attempt.CommandId)} has already ended");

    private static PortfolioState Correct(PortfolioState state, Attempt attempt, TaskCorrected corrected)
    {
        Booking now = corrected.New;
        if (corrected.Old != attempt.Booking || (now is { Result: not null, FinishedAt: not null }) != (attempt.End is not null))
        {
            throw new InvalidDataException($"the correction does not match what is booked for command {UserText.Quote(attempt.CommandId)}");
        }

        attempt = attempt with { End = now is { Result: { } fate, FinishedAt: { } at } ? new AttemptEnd(fate, at, now.Cost ?? 0, now.Outcome, now.Revenue) : null };
        return Replace(state, now.StartedAt == attempt.StartedAt ? attempt : attempt with { CorrectedStart = now.StartedAt });
    }
}
