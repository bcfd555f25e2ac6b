using System.CommandLine;
using System.Globalization;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli.Remote;

internal sealed class DefinitionCommand : RemoteCommand
{
    public DefinitionCommand()
        : base("definition", "Print a portfolio's file as last revised, and its revision.") =>
        Configure(PortfolioOption);

    protected override async Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop)
    {
        DaemonAnswer answer = await daemon.GetAsync($"{PortfolioRoute(parsed)}/definition", stop);
        long revision = long.Parse(answer.ETag ?? "", CultureInfo.InvariantCulture);
        parsed.Print(new { revision, definition = answer.Body }, () =>
        {
            // Printable writes a control character as a JSON escape, so the file means the same.
            string[] lines = Terminal.Json(answer.Body).Split(Environment.NewLine);
            Console.Out.WriteLine(string.Join(Environment.NewLine, lines.Select(UserText.Printable)));
            Terminal.Error.Say(
                $"This is revision {revision}. Once you have edited it, give revise --revision {revision}.");
        });
        return ExitCode.Done;
    }
}
