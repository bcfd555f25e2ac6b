using System.CommandLine;
using Amsaa.Scheduler.Core.Views;

namespace Amsaa.Scheduler.Cli.Remote;

internal static class StatusCommands
{
    public static Command List()
    {
        var archived = new Option<bool>("--archived") { Description = "List archived portfolios too." };
        return new Command("list", "List the portfolios, with what needs attention.") { archived }.CallingDaemon(async (parsed, daemon, stop) =>
        {
            DaemonAnswer answer = await daemon.GetAsync("portfolios" + DaemonClient.Query(("archived", parsed.GetValue(archived) ? "true" : null)), stop);
            return answer.Show<PortfolioSummary[]>(parsed, new StatusPrinter(Terminal.Out).Write);
        });
    }

    public static Command Status()
    {
        Option<string> portfolio = DaemonOptions.Portfolio();
        return new Command("status", "Show a portfolio's labs, projects and open proposal.") { portfolio }.CallingDaemon(async (parsed, daemon, stop) =>
        {
            DaemonAnswer answer = await daemon.GetAsync(DaemonOptions.RouteOf(parsed.GetRequiredValue(portfolio)), stop);
            return answer.Show<PortfolioView>(parsed, new StatusPrinter(Terminal.Out).Write);
        });
    }
}
