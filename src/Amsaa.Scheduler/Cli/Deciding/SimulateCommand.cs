using System.CommandLine;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli.Deciding;

internal sealed class SimulateCommand : Command
{
    private const int DefaultRuns = 10;

    private readonly Argument<string> _file = PortfolioFile.Argument();
    private readonly PlanOptions _options = new();
    private readonly Option<int?> _runs =
        NewOption.Whole("--runs", $"How many futures to play. [default: {DefaultRuns}]", 1, 10_000_000);
    private readonly Option<string?> _trace =
        NewOption.Text("--trace", "file", "Write each run's schedule to this file, as one JSON line.");

    public SimulateCommand()
        : base("simulate", "Play a planner through whole runs of a portfolio, against sampled futures.")
    {
        this.AddAll([_file, .. _options.All, _runs, _trace]);
        this.SetBlockingAction(Run);
    }

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        string path = parsed.GetRequiredValue(_file);
        Portfolio portfolio = PortfolioFile.Load(path);
        string? tracePath = parsed.GetValue(_trace);
        if (!string.IsNullOrEmpty(tracePath) && Path.GetFullPath(tracePath) == Path.GetFullPath(path))
        {
            throw new BadInputException("--trace would overwrite the portfolio. Give it another file.");
        }

        PlanSettings settings = _options.Read(parsed);
        int runs = parsed.GetValue(_runs) ?? DefaultRuns;
        using TraceFile? trace = tracePath is null ? null : new TraceFile(tracePath, portfolio);
        var summary = new SimulationSummary(portfolio, settings);
        using var policy = new FittedPolicy(Situation.AtStart(portfolio), stop);
        Planners.WarmUp(settings.Planner);
        try
        {
            ProgressDisplay.PlayRuns(runs, run =>
            {
                stop.ThrowIfCancellationRequested();
                SimulatedRun finished = Simulator.Run(policy, settings, run, Decide);
                trace?.Add(finished);
                summary.Add(finished);
            });
        }
        catch (OperationCanceledException) when (summary.Runs > 0)
        {
            Terminal.Error.Say($"Interrupted after {summary.Runs:N0} of {NumberText.Count(runs, "run")}.");
        }

        parsed.Print(summary.ToJson(), summary.Write);
        return summary.Runs == runs ? ExitCode.Done : ExitCode.Interrupted;

        Decision Decide(Situation situation, PlanSettings seeded) => Planners.Decide(situation, seeded, stop);
    }
}
