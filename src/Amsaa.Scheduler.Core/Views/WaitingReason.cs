using System.Globalization;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Scheduler.Core.Text.SentenceParts;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>Why a decision did not start a project that was ready.</summary>
/// <param name="Why">A clause.</param>
/// <param name="Evidence">Sentences on what the project was worth, where the planner had a choice.</param>
public sealed record WaitingReason(WaitingCause Cause, string Why, IReadOnlyList<string> Evidence)
{
    /// <summary>Null for a project that it started, or that was not ready.</summary>
    /// <param name="money">Writes an amount with its error. By default it has no currency.</param>
    public static WaitingReason? Of(PortfolioState state, DecisionMade decision, ProjectState project, Func<double, double?, string>? money = null)
    {
        if (project is not { IsOpen: true, Running: null, CurrentTask: { } task } || state.ReleaseOf(project.Project) > decision.PlannedFor
            || decision.Start.Any(start => start.Project == project.Project.Id))
        {
            return null;
        }

        var free = new FreeCapacity(state, decision.PlannedFor);
        if (LabChoice.Pick(state, project, free) is null)
        {
            return !free.LabsFor(task).Any() ? new(WaitingCause.NoLab, "every lab of its kind was busy or down", [])
                : !free.HasResourcesFor(task) ? new(WaitingCause.NoResources, "too few resources were free", [])
                : new(WaitingCause.Barred, "the free labs had declined it, or it was pinned to another", []);
        }

        foreach (CommandedStart start in decision.Start)
        {
            if (state.Projects.GetValueOrDefault(start.Project)?.TaskNamed(start.Task) is { } started)
            {
                free.Take(started, start.Lab);
            }
        }

        money ??= NumberText.Money;
        string[] evidence = [.. Margin(decision, project.Project.Id, money), Prospects(state, decision, project, money)];
        return LabChoice.Pick(state, project, free) is { } idle
            ? new(WaitingCause.NotWorthIt, $"lab {Quoted(idle)} was free for it, but the {(decision.Fallback is null ? "planner" : "priority rule")} saw no gain in starting it then", evidence)
            : new(WaitingCause.Outbid, $"what it needed went to {List(decision.Start.Select(start => $"project {Quoted(start.Project)}{(start.Pinned is true ? " (pinned)" : "")}"))}", evidence);
    }

    public static string GivesUp(RunnerUp other, Func<double, double?, string> money) =>
        (other.GivesUp is not { } loss ? "was not valued"
            : loss < 0 ? $"was expected to earn {money(-loss, other.StandardError)} more"
            : $"was expected to earn {money(loss, other.StandardError)} less")
        + (other.TooCloseToCall ? ", which was too close to call" : "");

    private static IEnumerable<string> Margin(DecisionMade decision, ProjectId project, Func<double, double?, string> money) => decision.Alternatives
        .Where(other => other.Start.Any(start => start.Project == project)).Take(1).Select(other => $"The best choice that started it {GivesUp(other, money)}.");

    /// <summary>From the model alone, since a decision records only its nearest runners-up.</summary>
    private static string Prospects(PortfolioState state, DecisionMade decision, ProjectState project, Func<double, double?, string> money)
    {
        (double cost, long soonest) = (0, state.TicksBetween(state.Start, decision.PlannedFor).Count);
        (int Outcome, double Chance)[] alive = [(project.PreviousOutcome, 1)];
        foreach (ProjectTask task in project.Project.Tasks[project.TasksPassed..])
        {
            (int Outcome, double Chance)[] ends = [.. task.Outcomes.Select((_, i) => (i, alive.Sum(from => from.Chance * task.OddsAfter(from.Outcome).ElementAtOrDefault(i))))];
            cost += ends.Sum(end => end.Chance * (double)task.Outcomes[end.Outcome].Cost);
            alive = [.. ends.Where(end => end.Chance > 0 && task.Outcomes[end.Outcome].Success)];
            soonest += alive.Select(end => task.Outcomes[end.Outcome].Duration).DefaultIfEmpty().Min();
        }

        string chance = (100 * alive.Sum(end => end.Chance)).ToString("0.##", CultureInfo.InvariantCulture);
        return $"Run to its end from then, it had a chance of {chance}% to earn at most {money(project.Project.RevenueAt(soonest), null)}, for an expected cost of {money(cost, null)}, before discounting.";
    }
}

public enum WaitingCause
{
    NoLab,
    NoResources,
    Barred,
    Outbid,
    NotWorthIt,
}
