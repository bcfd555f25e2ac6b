using System.CommandLine;
using Amsaa.Scheduler.Core.Views;

namespace Amsaa.Scheduler.Cli.Remote;

internal sealed class ListCommand : RemoteCommand
{
    private readonly Option<bool> _archived = NewOption.Flag("--archived", "List archived portfolios too.");

    public ListCommand()
        : base("list", "List the portfolios, with what needs attention.") => Configure(_archived);

    protected override async Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop)
    {
        string route = parsed.GetValue(_archived) ? "portfolios?archived=true" : "portfolios";
        DaemonAnswer answer = await daemon.GetAsync(route, stop);
        return answer.Print<PortfolioSummary[]>(parsed, StatusPrinter.WriteList);
    }
}
