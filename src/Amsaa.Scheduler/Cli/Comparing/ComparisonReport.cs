using Amsaa.Planning.Comparing;
using Amsaa.Planning.Statistics;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>What <c>compare</c> found. This is its JSON, and the table, the CSV and the page show the same.</summary>
/// <param name="Runs">Asked for. Each result says how many it has.</param>
internal sealed record ComparisonReport(
    string Baseline,
    int Runs,
    ulong Seed,
    int Threads,
    bool CloseLabs,
    bool Interrupted,
    ImmutableArray<PlannerResult> Results,
    ImmutableArray<RefusedFile> Refused)
{
    public static ComparisonReport Of(Comparison comparison, ComparedFiles files)
    {
        ComparisonPlan plan = comparison.Plan;
        return new ComparisonReport(
            plan.Contenders[0].Name,
            plan.Runs,
            plan.Settings.Seed,
            plan.Settings.Threads,
            plan.CloseLabs,
            comparison.RunsLeft > 0,
            [.. comparison.Entries.Select(entry => PlannerResult.Of(files.PathOf(entry.Portfolio), entry))],
            files.Refused);
    }
}

/// <param name="Difference">The lead over the baseline at the same deadline, future by future, without luck.</param>
/// <param name="Fallbacks">Decisions at which the planner had no answer.</param>
internal sealed record PlannerResult(
    string File,
    string Portfolio,
    string Planner,
    double DeadlineMs,
    int Runs,
    double? MeanProfit,
    Interval? ProfitLessLuck,
    Interval? Difference,
    long Decisions,
    long Fallbacks,
    long DeadlineMisses,
    string? Error)
{
    public static PlannerResult Of(string file, ContenderRuns entry) => new(
        file,
        entry.Portfolio.Name,
        entry.Contender.Name,
        entry.Deadline.TotalMilliseconds,
        entry.Runs.Count,
        entry.Runs.Average(run => (double?)run.Profit),
        entry.ProfitLessLuck,
        entry.Baseline is null ? null : entry.LeadOver(entry.Baseline),
        entry.Runs.Sum(run => (long)run.Decisions),
        entry.Runs.Sum(run => (long)run.Fallbacks),
        entry.Runs.Sum(run => (long)run.DeadlineMisses),
        entry.Failure);
}
