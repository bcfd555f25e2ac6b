using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Model;

/// <summary>Puts a planner's finding into the portfolio's terms.</summary>
internal static class DecisionWriter
{
    public static Decision Write(Problem problem, PlannerAnswer finding)
    {
        Situation situation = problem.Situation;
        double discount = CashFlows.Power(1 / (1 + situation.Portfolio.DiscountPerTick), situation.Now);
        double grain = Grain((problem.Scale * discount) + Math.Abs(situation.Profit));
        double Round(double amount) => (grain < 1 ? Math.Round(amount * Math.Round(1 / grain)) / Math.Round(1 / grain) : Math.Round(amount / grain) * grain) + 0.0;
        double Amount(double value) => Round(value * discount);
        double? Error(double? error) => error is { } known ? Amount(known) : null;
        double? Profit(double? value) => value is { } known ? Round(situation.Profit + (known * discount)) : null;
        ImmutableArray<TaskStart> StartsOf(ImmutableArray<int> projects) => AssignLabs(situation, projects.Select(project => problem.Chains[project].Index));

        // The plan for an overdue task is a guess, so nothing that rests on it is proved.
        bool isModelled = !HasOverdueTask(situation);
        return new Decision
        {
            Starts = StartsOf(finding.Starts),
            ExpectedProfit = Profit(finding.Value),
            StandardError = Error(finding.StandardError),
            UpperBound = isModelled ? Profit(finding.UpperBound) : null,
            ProvenOptimal = isModelled && finding.Proven,
            Alternatives = [.. finding.RunnersUp.Select(other =>
                new Alternative(StartsOf(other.Starts), Amount(other.GivesUp), Error(other.StandardError), other.TooCloseToCall))],
            Prices = [.. finding.Prices.Select(price => price with { PerTick = Amount(price.PerTick) })],
            Work = finding.Work,
            Fallback = finding.Fallback,
        };
    }

    /// <summary>Starts the next task of each of these projects of the portfolio. Labs of one kind are alike, so each takes the first that is free.</summary>
    public static ImmutableArray<TaskStart> AssignLabs(Situation situation, IEnumerable<int> projects)
    {
        HashSet<int> busy = [.. situation.Projects.Where(progress => progress.Stage == ProjectStage.Running).Select(progress => progress.Lab)];
        Dictionary<string, Queue<int>> free = Enumerable.Range(0, situation.Portfolio.Labs.Length)
            .Where(lab => !busy.Contains(lab))
            .GroupBy(lab => situation.Portfolio.Labs[lab].Kind)
            .ToDictionary(kind => kind.Key, kind => new Queue<int>(kind));
        return [.. projects.Select(project => new TaskStart(project, situation.Projects[project].Task, free[situation.TaskOf(project).LabKind].Dequeue()))];
    }

    /// <summary>Amounts keep about ten digits. Later ones are rounding, which can depend on the order of the search.</summary>
    private static double Grain(double scale)
    {
        double grain = 1e-12;
        while (grain * 1e10 < scale)
        {
            grain *= 10;
        }

        return grain;
    }

    private static bool HasOverdueTask(Situation situation) =>
        situation.Projects.Where((progress, project) => progress.Stage == ProjectStage.Running && IsOverdue(situation.TaskOf(project), progress)).Any();

    private static bool IsOverdue(ProjectTask task, ProjectProgress progress) => progress.Elapsed >= task.LongestAfter(progress.PreviousOutcome);
}
