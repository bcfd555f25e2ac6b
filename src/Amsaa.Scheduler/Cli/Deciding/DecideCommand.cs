using System.CommandLine;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Deciding;

internal static class DecideCommand
{
    public static Command Create()
    {
        Argument<string> file = PortfolioFile.Argument();
        var command = new Command("decide", "Show what to start first, and the evidence for it.") { file };
        var options = new PlanOptions(command);
        command.SetAction((parsed, cancellation) => Task.Run(
            () => Run(PortfolioFile.Load(parsed.GetRequiredValue(file)), options.Read(parsed), parsed.GetValue(CommonOptions.Json), cancellation),
            cancellation));
        return command;
    }

    private static void Run(Portfolio portfolio, PlanSettings settings, bool json, CancellationToken cancellation)
    {
        Decision decision = !json && Terminal.Error.Profile.Capabilities.Interactive ? Terminal.Error.Status().Start("Deciding", _ => Decide()) : Decide();
        if (json)
        {
            Terminal.WriteJson(DecisionJson.Of(portfolio, settings, decision));
        }
        else
        {
            new DecisionPrinter(Terminal.Out, portfolio).Write(settings, decision);
        }

        Decision Decide()
        {
            Planners.WarmUp(settings.Planner);
            return Planners.Decide(Situation.AtStart(portfolio), settings, cancellation);
        }
    }
}
