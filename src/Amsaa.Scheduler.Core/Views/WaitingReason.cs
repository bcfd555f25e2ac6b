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
    public static WaitingReason? Of(
        PortfolioState state, DecisionMade decision, ProjectState project, Func<double, double?, string>? money = null)
    {
        if (project is not { IsOpen: true, Running: null, CurrentTask: { } task }
            || state.ReleaseOf(project.Project) > decision.PlannedFor
            || decision.Start.Any(start => start.Project == project.Project.Id))
        {
            return null;
        }

        var free = new FreeCapacity(state, decision.PlannedFor);
        if (LabChoice.Pick(state, project, free) is null)
        {
            return WhyItCouldNotStart(task, free);
        }

        foreach (CommandedStart start in decision.Start)
        {
            if (state.Projects.GetValueOrDefault(start.Project)?.TaskNamed(start.Task) is { } started)
            {
                free.Take(started, start.Lab);
            }
        }

        money ??= NumberText.Money;
        string[] evidence =
        [
            .. BestAlternativeWith(project.Project.Id, decision, money),
            WorthOfRemainingTasks(state, decision, project, money),
        ];
        if (LabChoice.Pick(state, project, free) is { } idle)
        {
            string chooser = decision.Fallback is null ? "planner" : "priority rule";
            string why = $"lab {Quoted(idle)} was free for it, but the {chooser} saw no gain in starting it then";
            return new WaitingReason(WaitingCause.NotWorthIt, why, evidence);
        }

        string winners = List(decision.Start.Select(start => $"project {Quoted(start.Project)}{PinNote(start)}"));
        return new WaitingReason(WaitingCause.Outbid, $"what it needed went to {winners}", evidence);
    }

    /// <summary>How an alternative compares with the choice, as the rest of a sentence.</summary>
    public static string GivesUp(RunnerUp other, Func<double, double?, string> money)
    {
        string worth = other.GivesUp switch
        {
            null => "was not valued",
            < 0 and { } loss => $"was expected to earn {money(-loss, other.StandardError)} more",
            { } loss => $"was expected to earn {money(loss, other.StandardError)} less",
        };
        return other.TooCloseToCall ? $"{worth}, which was too close to call" : worth;
    }

    private static WaitingReason WhyItCouldNotStart(ProjectTask task, FreeCapacity free)
    {
        if (!free.LabsFor(task).Any())
        {
            return new(WaitingCause.NoLab, "every lab of its kind was busy or down", []);
        }

        return free.HasResourcesFor(task)
            ? new(WaitingCause.NoAllowedLab, "the free labs had declined it, or it was pinned to another", [])
            : new(WaitingCause.NoResources, "too few resources were free", []);
    }

    private static IEnumerable<string> BestAlternativeWith(
        ProjectId project, DecisionMade decision, Func<double, double?, string> money) => decision.Alternatives
        .Where(other => other.Start.Any(start => start.Project == project))
        .Take(1)
        .Select(other => $"The best choice that started it {GivesUp(other, money)}.");

    /// <summary>From the model alone, since a decision records only its best few alternatives.</summary>
    private static string WorthOfRemainingTasks(
        PortfolioState state, DecisionMade decision, ProjectState project, Func<double, double?, string> money)
    {
        double cost = 0;
        long soonestEnd = state.TicksBetween(state.Start, decision.PlannedFor).Count;

        // The outcomes of the latest task that leave the project alive, each with its chance as seen from now.
        (int Outcome, double Chance)[] alive = [(project.PreviousOutcome, 1)];
        foreach (ProjectTask task in project.Project.Tasks[project.TasksPassed..])
        {
            double ChanceOf(int outcome) =>
                alive.Sum(previous => previous.Chance * task.OddsAfter(previous.Outcome).ElementAtOrDefault(outcome));

            (int Outcome, double Chance)[] ends = [.. task.Outcomes.Select((_, i) => (i, ChanceOf(i)))];
            cost += ends.Sum(end => end.Chance * (double)task.Outcomes[end.Outcome].Cost);
            alive = [.. ends.Where(end => end.Chance > 0 && task.Outcomes[end.Outcome].Success)];
            soonestEnd += alive.Select(end => task.Outcomes[end.Outcome].Duration).DefaultIfEmpty().Min();
        }

        string chance = (100 * alive.Sum(end => end.Chance)).ToString("0.##", CultureInfo.InvariantCulture);
        string revenue = money(project.Project.RevenueAt(soonestEnd), null);
        return $"Run to its end from then, it had a chance of {chance}% to earn at most {revenue}, "
            + $"for an expected cost of {money(cost, null)}, before discounting.";
    }
}

public enum WaitingCause
{
    NoLab,
    NoResources,
    NoAllowedLab,

    /// <summary>The decision gave what it needed to other projects.</summary>
    Outbid,
    NotWorthIt,
}
