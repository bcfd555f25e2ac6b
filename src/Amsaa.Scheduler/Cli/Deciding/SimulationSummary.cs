using Amsaa.Planning.Decisions;
using Amsaa.Planning.Simulation;
using Amsaa.Planning.Statistics;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Deciding;

/// <summary>What the finished runs of a simulation add up to.</summary>
internal sealed class SimulationSummary(Portfolio portfolio, PlanSettings settings)
{
    private readonly Estimate _profit = new();
    private readonly Estimate _profitLessLuck = new();
    private long _decisions;
    private long _deadlineMisses;
    private long _fallbacks;

    public int Runs => _profit.Count;

    public void Add(SimulatedRun run)
    {
        _profit.Add(run.Profit);
        _profitLessLuck.Add(run.Profit - run.Luck);
        _decisions += run.Decisions;
        _deadlineMisses += run.DeadlineMisses;
        _fallbacks += run.Fallbacks;
    }

    public object ToJson() => new
    {
        planner = settings.Planner,
        seed = settings.Seed,
        runs = Runs,
        meanProfit = _profit.Mean,
        standardError = _profit.StandardError,
        profitLessLuck = new { mean = _profitLessLuck.Mean, standardError = _profitLessLuck.StandardError },
        decisions = _decisions,
        deadlineMisses = _deadlineMisses,
        fallbacks = _fallbacks,
    };

    public void Write()
    {
        string runs = $"{NumberText.Count(Runs, "run")} of {UserText.Quote(portfolio.Name)}";
        Terminal.Heading($"{runs} (planner {settings.Planner}, seed {settings.Seed})");
        string[][] rows =
        [
            ["Mean profit", NumberText.Money(_profit.Mean, _profit.StandardError)],
            ["Mean profit less luck", NumberText.Money(_profitLessLuck.Mean, _profitLessLuck.StandardError)],
            ["Decisions", $"{_decisions:N0}"],
            ["Deadlines missed", $"{_deadlineMisses:N0}"],
            ["Fallbacks to the priority rule", $"{_fallbacks:N0}"],
        ];
        Terminal.Out.Write(Terminal.NewTable(["", ""], rows, rightAligned: 1).HideHeaders());
        Terminal.Note("Both means estimate the expected profit; taking out luck cuts the noise.");
        Terminal.Note(Runs > 1 ? "± is one standard error." : "One run says nothing of the spread.");
        InitialProgressNotes.Write(portfolio);
    }
}
