using System.CommandLine;
using System.Net;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;

namespace Amsaa.Scheduler.Cli.Remote;

internal sealed class DefineCommand : RemoteCommand
{
    private readonly Argument<string> _file = PortfolioFile.Argument();

    public DefineCommand()
        : base("define", "Give the daemon a new portfolio.") => Configure(_file, PortfolioOfFileOption, ByOption);

    protected override async Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop)
    {
        Portfolio portfolio = PortfolioFile.Load(parsed.GetRequiredValue(_file));
        string id = parsed.GetValue(PortfolioOfFileOption) ?? portfolio.Name;
        string quoted = UserText.Quote(id);
        string conflict = $"Portfolio {quoted} is already defined, with other content. "
            + "Change it with amsaa revise, or give another id with --portfolio.";
        DaemonAnswer answer = await daemon.SendAsync(
            HttpMethod.Put,
            RouteOf(id) + DaemonClient.Query(("by", UserName(parsed))),
            PortfolioWriter.Write(portfolio),
            stop,
            ownMessage: (HttpStatusCode.Conflict, conflict));
        return answer.Print<PortfolioView>(parsed, view =>
        {
            string projects = NumberText.Count(view.Projects.Count, "project");
            Terminal.Out.Say(answer.Status == HttpStatusCode.Created
                ? $"Defined {quoted}, with {projects} and {NumberText.Count(view.Labs.Count, "lab")}."
                : $"Nothing to do: {quoted} is already defined so, at revision {view.Revision}.");
        });
    }
}
