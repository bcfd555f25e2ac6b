using System.CommandLine;
using System.Net;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Actions;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>Shows how a file differs from a live portfolio, and once that is confirmed stores exactly those differences.</summary>
internal sealed class ReviseCommand
{
    private const string Redo = "so this file could undo someone else's changes. Get it again with amsaa definition, and make your changes to that.";

    private readonly Argument<string> _file = PortfolioFile.Argument();
    private readonly Option<string?> _portfolio = DaemonOptions.PortfolioOfFile(), _by = DaemonOptions.By();
    private readonly Option<string?> _reason = new("--reason") { Description = "Why, for the audit trail. Only a preview can do without.", HelpName = "text" };
    private readonly Option<int?> _revision = CommonOptions.Whole("--revision", "The revision that the file was made from. It is refused if there has been another since.", 1, int.MaxValue);
    private readonly Option<bool> _yes = new("--yes") { Description = "Do not ask before storing it." }, _preview = DaemonOptions.Preview();

    public static Command Create()
    {
        var revise = new ReviseCommand();
        return new Command("revise", "Change a portfolio to match a file, after showing the differences.")
        {
            revise._file, revise._portfolio, revise._reason, revise._revision, revise._by, revise._yes, revise._preview,
        }.CallingDaemon(revise.RunAsync);
    }

    private static async Task ConfirmAsync(CancellationToken stop)
    {
        Console.Error.Write("Store this revision? [y/N] ");

        // Reading the console cannot be cancelled, so Ctrl-C leaves the read behind.
        string? answer = await Task.Run(Console.In.ReadLine, stop).WaitAsync(stop);
        if (Console.IsInputRedirected)
        {
            Console.Error.WriteLine();
        }

        if (answer?.Trim().ToUpperInvariant() is not ("Y" or "YES"))
        {
            throw new CommandException(ExitCode.BadInput, "The revision was not confirmed, and nothing is stored. Answer y, or give --yes.");
        }
    }

    private async Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop)
    {
        bool json = parsed.GetValue(CommonOptions.Json), isPreview = parsed.GetValue(_preview);
        if (!isPreview && string.IsNullOrWhiteSpace(parsed.GetValue(_reason)))
        {
            throw new CommandException(ExitCode.BadInput, "A revision needs a reason. Give --reason, or --preview to see only the differences.");
        }

        Portfolio portfolio = PortfolioFile.Load(parsed.GetRequiredValue(_file));
        byte[] file = PortfolioWriter.Write(portfolio);
        string route = DaemonOptions.RouteOf(parsed.GetValue(_portfolio) ?? portfolio.Name);
        RevisionPreview preview = (await daemon.SendAsync(HttpMethod.Post, $"{route}/preview", file, stop)).As<RevisionPreview>();
        IAnsiConsole console = json ? Terminal.Error : Terminal.Out;
        Review(preview, parsed.GetValue(_revision), console);

        bool stores = !isPreview && preview.Differences.Count > 0;
        long revision = stores ? await StoreAsync(parsed, daemon, route, file, preview.Revision, stop) : preview.Revision;
        console.Say(stores ? $"Stored as revision {revision}." : "Nothing is stored.", Terminal.Bold);
        if (json)
        {
            Terminal.WriteJson(new { revision, stored = stores, differences = preview.Differences });
        }

        return ExitCode.Done;
    }

    /// <exception cref="CommandException">The daemon would refuse the revision.</exception>
    private static void Review(RevisionPreview preview, int? madeFrom, IAnsiConsole console)
    {
        console.Say($"{NumberText.Count(preview.Differences.Count, "difference")} from revision {preview.Revision}", Terminal.Bold);
        foreach (Difference difference in preview.Differences)
        {
            console.Say($"  {difference}");
        }

        if (preview.Differences.Count > 0 && madeFrom is not null && madeFrom != preview.Revision)
        {
            throw new CommandException(ExitCode.BadInput, $"The portfolio is at revision {preview.Revision}, not {madeFrom}, {Redo}");
        }

        if (preview.Problems.Count > 0)
        {
            throw new CommandException(ExitCode.BadInput, "The revision contradicts what is in the books, and nothing is stored.") { Problems = [.. preview.Problems] };
        }

        if (preview is { Revision: > 1, Differences.Count: > 0 } && madeFrom is null)
        {
            console.Say("If the file was made from an earlier revision, some of these undo later changes. Give --revision to have that refused.", Color.Yellow);
        }
    }

    private async Task<long> StoreAsync(ParseResult parsed, DaemonClient daemon, string route, byte[] file, long shown, CancellationToken stop)
    {
        if (!parsed.GetValue(_yes))
        {
            await ConfirmAsync(stop);
        }

        DaemonAnswer answer = await daemon.SendAsync(
            HttpMethod.Put,
            route + DaemonClient.Query(("reason", parsed.GetValue(_reason)), ("by", DaemonOptions.NameIn(parsed, _by))),
            file,
            stop,
            ifMatch: shown,
            explain: status => status == HttpStatusCode.PreconditionFailed ? $"The portfolio has been revised since these differences were worked out, {Redo}" : null);
        return answer.As<PortfolioView>().Revision;
    }
}
