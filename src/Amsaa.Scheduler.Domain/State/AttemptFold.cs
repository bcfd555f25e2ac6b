using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>The part of the <see cref="Fold"/> that begins, changes and ends attempts.</summary>
public static class AttemptFold
{
    public static Attempt Find(PortfolioState state, CommandId commandId) =>
        state.AttemptOf(commandId) ?? throw new InvalidDataException($"there is no command {Quote(commandId)}");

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

    internal static PortfolioState Begin(PortfolioState state, IReadOnlyList<CommandedStart> starts, string trace)
    {
        foreach (CommandedStart start in starts)
        {
            if (!CanStart(state, start))
            {
                throw new InvalidDataException(
                    $"task {Quote(start.Task)} of project {Quote(start.Project)} cannot start as commanded");
            }

            var attempt = new Attempt(start.CommandId, start.Project, start.Task, start.Lab, state.RecordedAt)
            {
                Trace = trace,
            };
            state = Add(state, attempt);
        }

        return state;
    }

    /// <summary>Makes an attempt of the task that the project was running at the portfolio's start, if any.</summary>
    internal static PortfolioState Adopt(PortfolioState state, Project project)
    {
        if (project.Running is not { } running)
        {
            return state;
        }

        CommandId command = $"running-at-start:{project.Id}";
        TaskId task = project.Tasks[project.Done.Length].Id;
        DateTimeOffset startedAt = state.After(state.Start, new Ticks(-running.Elapsed));
        return Add(state, new Attempt(command, project.Id, task, running.Lab, startedAt) { IsAdopted = true });
    }

    internal static PortfolioState Apply(PortfolioState state, TaskEvent fact)
    {
        Attempt attempt = Find(state, fact.CommandId);
        return fact switch
        {
            TaskStarted started => Replace(state, attempt with { Started = started }),
            TaskCompleted completed => Complete(state, attempt, completed),
            FinishRevised outdated when outdated.At < attempt.Estimate?.At => state,
            FinishRevised estimate => Replace(state, attempt with { Estimate = estimate }),
            CommandUnclaimed => Replace(state, attempt with { WasFlaggedUnclaimed = true }),
            TaskOverdue overdue => Replace(state, attempt with { FlaggedOverdueFor = overdue.DueAt }),
            TaskDeclined declined => Decline(state, attempt, declined),
            CommandWithdrawn => Cancel(state, attempt, new AttemptEnd(AttemptResult.Withdrawn, state.RecordedAt)),
            TaskAborted aborted => Abort(state, attempt, aborted),
            TaskCorrected corrected => Correct(state, attempt, corrected),
            _ => throw new InvalidDataException($"{EventJson.NameOf(fact)} cannot come here"),
        };
    }

    internal static PortfolioState Lose(PortfolioState state, LostAttempt lost, DateTimeOffset at) =>
        Cancel(state, Find(state, lost.CommandId), new AttemptEnd(AttemptResult.Lost, at, lost.Cost));

    private static bool CanStart(PortfolioState state, CommandedStart start) =>
        state.Projects.GetValueOrDefault(start.Project) is { Running: null, IsOpen: true } project
        && project.CurrentTask?.Id == start.Task
        && !state.ProjectOfCommand.ContainsKey(start.CommandId)
        && state.Portfolio.Labs.Any(lab => lab.Id == start.Lab);

    private static PortfolioState Add(PortfolioState state, Attempt attempt)
    {
        ProjectState project = state.Projects[attempt.Project];
        ProjectState changed = project.With(project.Project, project.Attempts.Add(attempt));
        return state with
        {
            Projects = state.Projects.SetItem(attempt.Project, changed),
            ProjectOfCommand = state.ProjectOfCommand.Add(attempt.CommandId, attempt.Project),
        };
    }

    private static PortfolioState Complete(PortfolioState state, Attempt attempt, TaskCompleted completed)
    {
        // A task that was booked as lost may turn out to have ended just before its lab went down.
        if (attempt.End is { Result: AttemptResult.Lost })
        {
            attempt = attempt with { End = null };
            state = WithoutCancellation(state, attempt.CommandId);
        }

        AttemptResult result = completed.Success ? AttemptResult.Success : AttemptResult.Failure;
        var end = new AttemptEnd(result, completed.FinishedAt, completed.Cost, completed.Outcome, completed.Revenue);
        state = End(state, attempt with { Completed = completed }, end);
        return state.Pins.IsEmpty && state.Declines.IsEmpty
            ? state
            : WithoutPinsAndDeclines(state, attempt.Project, attempt.Task);
    }

    private static PortfolioState WithoutCancellation(PortfolioState state, CommandId command)
    {
        IEnumerable<long> versions = state.Notices
            .Where(notice => notice.Value.CancelledCommand == command)
            .Select(notice => notice.Key);
        return state with { Notices = state.Notices.RemoveRange(versions) };
    }

    private static PortfolioState WithoutPinsAndDeclines(PortfolioState state, ProjectId project, TaskId task) =>
        state with
        {
            Pins = state.Pins.RemoveAll(pin => pin.Project == project && pin.Task == task),
            Declines = state.Declines.RemoveAll(decline => decline.Project == project && decline.Task == task),
        };

    private static PortfolioState Decline(PortfolioState state, Attempt attempt, TaskDeclined declined)
    {
        state = End(state, attempt, new AttemptEnd(AttemptResult.Declined, declined.At));
        var decline = new PossibleStart(attempt.Project, attempt.Task, attempt.Lab);
        return state with { Declines = state.Declines.Add(decline) };
    }

    /// <summary>The project is dropped too, unless the attempt no longer counted.</summary>
    private static PortfolioState Abort(PortfolioState state, Attempt attempt, TaskAborted aborted)
    {
        if (state.Projects[attempt.Project].IsCurrent(attempt))
        {
            state = Fold.SetManualStatus(state, attempt.Project, ManualStatus.Closed);
        }

        return Cancel(state, attempt, new AttemptEnd(AttemptResult.Aborted, state.RecordedAt, aborted.Cost));
    }

    /// <summary>Ends an attempt whose command the lab may still hold, so the lab must be told.</summary>
    private static PortfolioState Cancel(PortfolioState state, Attempt attempt, AttemptEnd end)
    {
        var notice = new LabNotice(attempt.Lab, state.RecordedAt, attempt.CommandId, Rejection: null);
        return End(state, attempt, end) with { Notices = state.Notices.Add(state.Version, notice) };
    }

    private static PortfolioState End(PortfolioState state, Attempt attempt, AttemptEnd end) => attempt.End is null
        ? Replace(state, attempt with { End = end })
        : throw new InvalidDataException($"command {Quote(attempt.CommandId)} has already ended");

    private static PortfolioState Correct(PortfolioState state, Attempt attempt, TaskCorrected corrected)
    {
        Booking booking = corrected.New;
        AttemptEnd? end = booking is { Result: { } result, FinishedAt: { } at }
            ? new AttemptEnd(result, at, booking.Cost ?? 0, booking.Outcome, booking.Revenue)
            : null;
        bool endsOrReopens = (end is null) != (attempt.End is null);
        if (corrected.Old != attempt.Booking || endsOrReopens)
        {
            throw new InvalidDataException(
                $"the correction does not match what is booked for command {Quote(attempt.CommandId)}");
        }

        attempt = attempt with { End = end };
        if (booking.StartedAt != attempt.StartedAt)
        {
            attempt = attempt with { CorrectedStart = booking.StartedAt };
        }

        return Replace(state, attempt);
    }
}
