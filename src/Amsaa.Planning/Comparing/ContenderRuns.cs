using Amsaa.Planning.Decisions;
using Amsaa.Planning.Simulation;
using Amsaa.Planning.Statistics;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Comparing;

/// <summary>One contender on one portfolio at one deadline, and the runs that it has finished.</summary>
/// <param name="baseline">The entry that this one is measured against. Null for that entry itself.</param>
public sealed class ContenderRuns(
    Portfolio portfolio, Contender contender, PlanSettings settings, ContenderRuns? baseline)
{
    private readonly SortedDictionary<int, SimulatedRun> _runs = [];

    public Portfolio Portfolio => portfolio;

    public Contender Contender => contender;

    public PlanSettings Settings => settings;

    public TimeSpan Deadline => settings.Deadline.GetValueOrDefault();

    public ContenderRuns? Baseline => baseline;

    /// <summary>In the order of their numbers. A number is the same future in every entry of a portfolio.</summary>
    public IReadOnlyCollection<SimulatedRun> Runs => _runs.Values;

    /// <summary>Why it stopped short of its runs. Null when it did not.</summary>
    public string? Failure { get; set; }

    public Interval? ProfitLessLuck => Interval.Of(Runs.Select(run => run.Profit - run.Luck));

    internal bool Has(int run) => _runs.ContainsKey(run);

    public void Add(SimulatedRun run) => _runs.TryAdd(run.Run, run);

    /// <summary>How much more this entry earns than the other, luck aside, on the futures that both played.</summary>
    public Interval? LeadOver(ContenderRuns other) => Interval.Of(
        from run in Runs
        where other.Has(run.Run)
        let theirs = other._runs[run.Run]
        select (run.Profit - run.Luck) - (theirs.Profit - theirs.Luck));
}
