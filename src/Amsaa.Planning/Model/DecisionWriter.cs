using Amsaa.Planning.Decisions;

namespace Amsaa.Planning.Model;

/// <summary>Puts a planner's answer into the portfolio's terms.</summary>
internal static class DecisionWriter
{
    public static Decision Write(Problem problem, PlannerAnswer answer)
    {
        Situation situation = problem.Situation;
        double discount = CashFlows.Power(1 / (1 + situation.Portfolio.DiscountPerTick), situation.Now);
        double grain = Grain((problem.Scale * discount) + Math.Abs(situation.Profit));
        double Amount(double value) => Round(value * discount, grain);
        double? Error(double? error) => error is { } known ? Amount(known) : null;
        double? Profit(double? value) =>
            value is { } known ? Round(situation.Profit + (known * discount), grain) : null;
        ImmutableArray<TaskStart> StartsOf(ImmutableArray<int> projects) =>
            AssignLabs(situation, projects.Select(project => problem.Chains[project].Index));
        Alternative AlternativeOf(ValuedAlternative other) =>
            new(StartsOf(other.Starts), Amount(other.GivesUp), Error(other.StandardError), other.TooCloseToCall);

        // The plan for an overdue task is a guess, so nothing that rests on it is proved.
        bool isModelled = !HasOverdueTask(situation);
        return new Decision
        {
            Starts = StartsOf(answer.Starts),
            ExpectedProfit = Profit(answer.Value),
            StandardError = Error(answer.StandardError),
            UpperBound = isModelled ? Profit(answer.UpperBound) : null,
            ProvenOptimal = isModelled && answer.Proven,
            Alternatives = [.. answer.RunnersUp.Select(AlternativeOf)],
            Prices = [.. answer.Prices.Select(price => price with { PerTick = Amount(price.PerTick) })],
            Work = answer.Work,
            Fallback = answer.Fallback,
        };
    }

    /// <summary>Starts the next task of each of these projects, in the first free lab of its kind.</summary>
    public static ImmutableArray<TaskStart> AssignLabs(Situation situation, IEnumerable<int> projects)
    {
        HashSet<int> busy = [.. situation.Projects
            .Where(progress => progress.Stage == ProjectStage.Running)
            .Select(progress => progress.Lab)];
        Dictionary<string, Queue<int>> free = Enumerable.Range(0, situation.Portfolio.Labs.Length)
            .Where(lab => !busy.Contains(lab))
            .GroupBy(lab => situation.Portfolio.Labs[lab].Kind)
            .ToDictionary(kind => kind.Key, kind => new Queue<int>(kind));
        int TakeLab(int project) => free[situation.TaskOf(project).LabKind].Dequeue();
        TaskStart StartOf(int project) => new(project, situation.Projects[project].Task, TakeLab(project));
        return [.. projects.Select(StartOf)];
    }

    private static double Round(double amount, double grain)
    {
        // A grain such as 0.001 is not exact in binary, but its reciprocal is.
        double perUnit = Math.Round(1 / grain);
        double rounded = grain < 1 ? Math.Round(amount * perUnit) / perUnit : Math.Round(amount / grain) * grain;

        // Adding zero turns -0 into 0.
        return rounded + 0.0;
    }

    /// <summary>Amounts keep about ten digits. Later ones can depend on the order of the search.</summary>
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
        Enumerable.Range(0, situation.Projects.Length).Any(project => IsOverdue(situation, project));

    private static bool IsOverdue(Situation situation, int project)
    {
        ProjectProgress progress = situation.Projects[project];
        return progress.Stage == ProjectStage.Running
            && progress.Elapsed >= situation.TaskOf(project).LongestAfter(progress.PreviousOutcome);
    }
}
