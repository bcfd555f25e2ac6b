using System.CommandLine;
using System.CommandLine.Parsing;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Cli.Settings;

namespace Amsaa.Scheduler.Cli.Auditing;

internal sealed class VerifyCommand : Command
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(5);

    private readonly LogOptions _log = new();
    private readonly Option<string?> _heads = NewOption.Text(
        "--heads", "file", "The published heads to check against. [default: for a store, where serve would put them]");
    private readonly Option<string?> _publicKey =
        NewOption.Text("--public-key", "file", "An EC public key in PEM, which must have signed every head.");
    private readonly Option<bool> _redecide =
        NewOption.Flag("--redecide", "Also make every decision again, and compare.");
    private readonly Option<string[]> _earlier = NewOption.Repeatable(
        "--earlier",
        "command",
        "The command of an earlier release, to make again the decisions that it made. May be repeated.");

    public VerifyCommand()
        : base("verify", "Check that a portfolio's log is whole, without writing to the store.") =>
        _log.AddTo(this, [_heads, _publicKey, _redecide, _earlier], RunAsync);

    private async Task<int> RunAsync(ParseResult parsed, LogSource source, CancellationToken stop)
    {
        RedecideSettings? redecide = await ReadRedecideAsync(parsed, stop);
        var failures = new VerificationIssues();
        PublishedHeads? heads = FindHeads(parsed, source, failures, stop);
        var verification = new Verification(source.Portfolio, failures, heads, redecide);
        Verdict verdict = await RunWithProgressAsync(verification, source.Replay, stop);
        parsed.Print(verdict, () => VerdictPrinter.Write(verdict));
        return verdict.Result is VerdictResult.Failed or VerdictResult.Incomplete ? ExitCode.Failed : ExitCode.Done;
    }

    /// <summary>Null unless decisions are to be made again.</summary>
    private async Task<RedecideSettings?> ReadRedecideAsync(ParseResult parsed, CancellationToken stop)
    {
        string[] commands = parsed.GetValue(_earlier) ?? [];
        if (!parsed.GetValue(_redecide))
        {
            return commands is []
                ? null
                : throw new BadInputException("--earlier only makes decisions again. Give --redecide too.");
        }

        List<EarlierRelease> releases = [];
        foreach (string command in commands)
        {
            releases.Add(await OpenReleaseAsync(command, stop));
        }

        return new RedecideSettings(releases);
    }

    private static async Task<EarlierRelease> OpenReleaseAsync(string command, CancellationToken stop)
    {
        // A path is taken whole, so that one with spaces needs no second pair of quotes.
        string[] words = File.Exists(command) ? [command] : [.. CommandLineParser.SplitCommandLine(command)];
        try
        {
            return words is [] or ["", ..] ? throw Refusal("it is blank") : await EarlierRelease.OpenAsync(words, stop);
        }
        catch (EarlierReleaseException error)
        {
            throw Refusal(error.Message);
        }

        BadInputException Refusal(string reason) => new(
            $"--earlier {UserText.Quote(command)} cannot be run as a release of amsaa: {reason}. "
            + "Give the path of its program, or \"dotnet\" and the path of its Amsaa.Scheduler.dll.");
    }

    /// <summary>Null when there is no file of heads. Heads that the user asked for must cover the portfolio.</summary>
    private PublishedHeads? FindHeads(
        ParseResult parsed, LogSource source, VerificationIssues failures, CancellationToken stop)
    {
        ServeSettings? settings = source.Store is null ? null : _log.Settings(parsed);
        HeadKey? key = parsed.GetValue(_publicKey) is { } pem ? ServeSettings.LoadHeadKey(pem, toSign: false) : null;
        string? chosenPath = parsed.GetValue(_heads) ?? settings?.HeadsPath;
        string? path = chosenPath ?? (File.Exists(settings?.DefaultHeadsPath) ? settings.DefaultHeadsPath : null);
        if (path is null && key is not null)
        {
            throw new BadInputException("There are no heads for --public-key to check. Give --heads.");
        }

        PublishedHeads? heads = path is null ? null : ReadHeads(path, source.Portfolio, key, failures, stop);
        if (heads is { Count: > 0 })
        {
            return heads;
        }

        source.ThrowIfMissing();
        if (chosenPath is not null || key is not null)
        {
            string head = key is null ? "head" : "well-signed head";
            failures.Add(null, $"{path} has no {head} of the portfolio {UserText.Quote(source.Portfolio)}.");
        }

        return heads;
    }

    private static PublishedHeads ReadHeads(
        string path, string portfolio, HeadKey? key, VerificationIssues failures, CancellationToken stop)
    {
        try
        {
            return new PublishedHeads(path, portfolio, key, failures, stop);
        }
        catch (Exception error) when (error.IsFileError() || error is InvalidDataException)
        {
            throw new BadInputException($"The heads in {path} cannot be read: {error.Message.TrimEnd('.')}.");
        }
    }

    private static async Task<Verdict> RunWithProgressAsync(
        Verification verification, LogReplay replay, CancellationToken stop)
    {
        void ShowProgress(object? _) =>
            Console.Error.WriteLine($"Checking version {verification.Version}. Ctrl-C stops.");
        await using var timer = new Timer(ShowProgress, null, ProgressInterval, ProgressInterval);
        return await verification.RunAsync(replay, stop);
    }
}
