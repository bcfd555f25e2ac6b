using System.CommandLine;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Cli.Deciding;

internal sealed class DecideCommand : Command
{
    private readonly Argument<string> _file = PortfolioFile.Argument();
    private readonly PlanOptions _options = new();

    public DecideCommand()
        : base("decide", "Show what to start first, and the evidence for it.")
    {
        this.AddAll([_file, .. _options.All]);
        this.SetBlockingAction(Run);
    }

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        Portfolio portfolio = PortfolioFile.Load(parsed.GetRequiredValue(_file));
        PlanSettings settings = _options.Read(parsed);
        Decision decision = ProgressDisplay.WithSpinner("Deciding", quiet: parsed.WantsJson(), () =>
        {
            Planners.WarmUp(settings.Planner);
            return Planners.Decide(Situation.AtStart(portfolio), settings, stop);
        });
        var printer = new DecisionPrinter(portfolio, settings, decision);
        parsed.Print(DecisionJson.Of(portfolio, settings, decision), printer.Write);
        return ExitCode.Done;
    }
}
