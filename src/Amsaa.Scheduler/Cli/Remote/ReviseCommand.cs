using System.CommandLine;
using System.Net;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Actions;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>Shows how a file differs from a live portfolio, and on a yes stores exactly those differences.</summary>
internal sealed class ReviseCommand : RemoteCommand
{
    private const string StaleAdvice = "so this file could undo someone else's changes. "
        + "Get it again with amsaa definition, and make your changes to that.";

    private readonly Argument<string> _file = PortfolioFile.Argument();
    private readonly Option<bool> _yes = NewOption.Flag("--yes", "Do not ask before storing it.");
    private readonly Option<string?> _reason =
        NewOption.Text("--reason", "text", "Why, for the audit trail. Only a preview can do without.");
    private readonly Option<int?> _revision = NewOption.Whole(
        "--revision",
        "The revision that the file was made from. It is refused if there has been another since.",
        1,
        int.MaxValue);

    public ReviseCommand()
        : base("revise", "Change a portfolio to match a file, after showing the differences.") =>
        Configure(_file, PortfolioOfFileOption, _reason, _revision, ByOption, _yes, PreviewOption);

    protected override async Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop)
    {
        bool isPreview = parsed.GetValue(PreviewOption);
        if (!isPreview && string.IsNullOrWhiteSpace(parsed.GetValue(_reason)))
        {
            throw new BadInputException(
                "A revision needs a reason. Give --reason, or --preview to see only the differences.");
        }

        Portfolio portfolio = PortfolioFile.Load(parsed.GetRequiredValue(_file));
        byte[] file = PortfolioWriter.Write(portfolio);
        string route = RouteOf(parsed.GetValue(PortfolioOfFileOption) ?? portfolio.Name);
        DaemonAnswer answer = await daemon.SendAsync(HttpMethod.Post, $"{route}/preview", file, stop);
        RevisionPreview preview = answer.As<RevisionPreview>();
        IAnsiConsole console = Terminal.ForMessages(parsed.WantsJson());
        Review(preview, parsed.GetValue(_revision), console);

        bool stored = !isPreview && preview.Differences.Count > 0;
        long revision = stored
            ? await StoreAsync(parsed, daemon, route, file, preview.Revision, stop)
            : preview.Revision;
        console.Say(stored ? $"Stored as revision {revision}." : "Nothing is stored.", Terminal.Bold);
        if (parsed.WantsJson())
        {
            Terminal.WriteJson(new { revision, stored, differences = preview.Differences });
        }

        return ExitCode.Done;
    }

    /// <exception cref="BadInputException">The daemon would refuse the revision.</exception>
    private static void Review(RevisionPreview preview, int? madeFrom, IAnsiConsole console)
    {
        int differences = preview.Differences.Count;
        console.Say($"{NumberText.Count(differences, "difference")} from revision {preview.Revision}", Terminal.Bold);
        console.SayEach(preview.Differences.Select(difference => $"  {difference}"));
        if (differences > 0 && madeFrom is not null && madeFrom != preview.Revision)
        {
            throw new BadInputException(
                $"The portfolio is at revision {preview.Revision}, not {madeFrom}, {StaleAdvice}");
        }

        if (preview.Problems.Count > 0)
        {
            const string Message = "The revision contradicts what is in the books, and nothing is stored.";
            throw new BadInputException(Message) { Problems = [.. preview.Problems] };
        }

        if (differences > 0 && madeFrom is null && preview.Revision > 1)
        {
            const string Warning = "If the file was made from an earlier revision, some of these undo later changes. "
                + "Give --revision to have that refused.";
            console.Say(Warning, Color.Yellow);
        }
    }

    /// <returns>The new revision.</returns>
    private async Task<long> StoreAsync(
        ParseResult parsed, DaemonClient daemon, string route, byte[] file, long shownRevision, CancellationToken stop)
    {
        if (!parsed.GetValue(_yes) && !await ConfirmAsync(stop))
        {
            throw new BadInputException(
                "The revision was not confirmed, and nothing is stored. Answer y, or give --yes.");
        }

        string stale = $"The portfolio has been revised since these differences were worked out, {StaleAdvice}";
        DaemonAnswer answer = await daemon.SendAsync(
            HttpMethod.Put,
            route + DaemonClient.Query(("reason", parsed.GetValue(_reason)), ("by", UserName(parsed))),
            file,
            stop,
            ifMatch: shownRevision,
            ownMessage: (HttpStatusCode.PreconditionFailed, stale));
        return answer.As<PortfolioView>().Revision;
    }

    private static async Task<bool> ConfirmAsync(CancellationToken stop)
    {
        Console.Error.Write("Store this revision? [y/N] ");

        // Reading the console cannot be cancelled, so Ctrl-C leaves the read behind.
        string? answer = await Task.Run(Console.In.ReadLine, stop).WaitAsync(stop);
        if (Console.IsInputRedirected)
        {
            Console.Error.WriteLine();
        }

        return answer?.Trim().ToUpperInvariant() is "Y" or "YES";
    }
}
