using System.CommandLine;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli.Deciding;

internal static class SimulateCommand
{
    private const int DefaultRuns = 10;

    public static Command Create()
    {
        Argument<string> file = PortfolioFile.Argument();
        var command = new Command("simulate", "Play a planner through whole runs of a portfolio, against sampled futures.") { file };
        var options = new PlanOptions(command);
        Option<int?> runs = CommonOptions.Whole("--runs", $"How many futures to play. [default: {DefaultRuns}]", 1, 10_000_000);
        var trace = new Option<string?>("--trace") { Description = "Write each run's schedule to this file, as one JSON line.", HelpName = "file" };
        command.Options.Add(runs);
        command.Options.Add(trace);
        command.SetAction((parsed, cancellation) => Task.Run(
            () => Run(parsed.GetRequiredValue(file), options.Read(parsed), parsed.GetValue(runs) ?? DefaultRuns, parsed.GetValue(trace), parsed.GetValue(CommonOptions.Json), cancellation),
            cancellation));
        return command;
    }

    private static int Run(string path, PlanSettings settings, int runs, string? tracePath, bool json, CancellationToken cancellation)
    {
        Portfolio portfolio = PortfolioFile.Load(path);
        if (!string.IsNullOrEmpty(tracePath) && Path.GetFullPath(tracePath) == Path.GetFullPath(path))
        {
            throw new CommandException(ExitCode.BadInput, "--trace would overwrite the portfolio. Give it another file.");
        }

        using TraceFile? trace = tracePath is null ? null : new TraceFile(tracePath, portfolio);
        var summary = new SimulationSummary(portfolio, settings);
        using var judge = new FittedPolicy(Situation.AtStart(portfolio), cancellation);
        Planners.WarmUp(settings.Planner);
        try
        {
            ProgressDisplay.Repeat("run", runs, run =>
            {
                cancellation.ThrowIfCancellationRequested();
                SimulatedRun finished = Simulator.Run(judge, settings, run, (situation, seeded) => Planners.Decide(situation, seeded, cancellation));
                trace?.Add(finished);
                summary.Add(finished);
            });
        }
        catch (OperationCanceledException) when (summary.Runs > 0)
        {
            Terminal.Error.Say($"Interrupted after {summary.Runs:N0} of {NumberText.Count(runs, "run")}.");
        }

        if (json)
        {
            Terminal.WriteJson(summary.ToJson());
        }
        else
        {
            summary.WriteTo(Terminal.Out);
        }

        return summary.Runs == runs ? ExitCode.Done : ExitCode.Interrupted;
    }
}
