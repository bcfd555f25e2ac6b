using System.CommandLine;
using Amsaa.Scheduler.Core.Views;

namespace Amsaa.Scheduler.Cli.Remote;

internal sealed class StatusCommand : RemoteCommand
{
    public StatusCommand()
        : base("status", "Show a portfolio's labs, projects and open proposal.") => Configure(PortfolioOption);

    protected override async Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop)
    {
        DaemonAnswer answer = await daemon.GetAsync(PortfolioRoute(parsed), stop);
        return answer.Print<PortfolioView>(parsed, StatusPrinter.WritePortfolio);
    }
}
