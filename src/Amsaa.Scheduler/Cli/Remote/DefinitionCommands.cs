using System.CommandLine;
using System.Globalization;
using System.Net;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>Giving the daemon a portfolio's file, and getting it back.</summary>
internal static class DefinitionCommands
{
    public static Command Define()
    {
        Argument<string> file = PortfolioFile.Argument();
        Option<string?> named = DaemonOptions.PortfolioOfFile(), by = DaemonOptions.By();
        return new Command("define", "Give the daemon a new portfolio.") { file, named, by }.CallingDaemon(async (parsed, daemon, stop) =>
        {
            Portfolio portfolio = PortfolioFile.Load(parsed.GetRequiredValue(file));
            string id = parsed.GetValue(named) ?? portfolio.Name;
            DaemonAnswer answer = await daemon.SendAsync(
                HttpMethod.Put,
                DaemonOptions.RouteOf(id) + DaemonClient.Query(("by", DaemonOptions.NameIn(parsed, by))),
                PortfolioWriter.Write(portfolio),
                stop,
                explain: status => status == HttpStatusCode.Conflict
                    ? $"Portfolio {UserText.Quote(id)} is already defined, with other content. Change it with amsaa revise, or give another id with --portfolio."
                    : null);
            return answer.Show<PortfolioView>(parsed, state => Terminal.Out.Say(answer.Status == HttpStatusCode.Created
                ? $"Defined {UserText.Quote(id)}, with {NumberText.Count(state.Projects.Count, "project")} and {NumberText.Count(state.Labs.Count, "lab")}."
                : $"Nothing to do: {UserText.Quote(id)} is already defined so, at revision {state.Revision}."));
        });
    }

    public static Command Definition()
    {
        Option<string> portfolio = DaemonOptions.Portfolio();
        return new Command("definition", "Print a portfolio's file as last revised, and its revision.") { portfolio }.CallingDaemon(async (parsed, daemon, stop) =>
        {
            DaemonAnswer answer = await daemon.GetAsync($"{DaemonOptions.RouteOf(parsed.GetRequiredValue(portfolio))}/definition", stop);
            long revision = long.Parse(answer.ETag ?? "", CultureInfo.InvariantCulture);
            if (parsed.GetValue(CommonOptions.Json))
            {
                Terminal.WriteJson(new { revision, definition = answer.Body });
                return ExitCode.Done;
            }

            // What is spelled out for the terminal is a JSON escape too, so the file means the same.
            Console.Out.WriteLine(string.Join(Environment.NewLine, Terminal.Json(answer.Body).Split(Environment.NewLine).Select(UserText.Printable)));
            Terminal.Error.Say($"This is revision {revision}. Once you have edited it, give revise --revision {revision}.");
            return ExitCode.Done;
        });
    }
}
