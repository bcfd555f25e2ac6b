using System.CommandLine;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Cli.Settings;

namespace Amsaa.Scheduler.Cli.Auditing;

internal static class VerifyCommand
{
    private static readonly TimeSpan BetweenProgress = TimeSpan.FromSeconds(5);

    public static Command Create()
    {
        Option<string?> heads = new("--heads") { Description = "The published heads to check against. [default: for a store, where serve would put them]", HelpName = "file" };
        Option<string?> key = new("--public-key") { Description = "An EC public key in PEM, which must have signed every head.", HelpName = "file" };
        Option<bool> redecide = new("--redecide") { Description = "Also make every decision again, and compare." };
        var earlier = new EarlierOption();
        var options = new LogOptions();
        Command command = options.NewCommand("verify", "Check that a portfolio's log is whole, without writing to the store.", heads, key, redecide, earlier.Option);
        command.SetAction((parsed, stop) => options.UseAsync(
            parsed,
            async source =>
            {
                RedecideSettings? again = await earlier.ReadAsync(parsed, parsed.GetValue(redecide), stop);
                ServeSettings? settings = source.Store is null ? null : options.Settings(parsed);
                HeadKey? signer = parsed.GetValue(key) is { } pem ? ServeSettings.KeyIn(pem, toSign: false) : null;
                string? chosen = parsed.GetValue(heads) ?? settings?.HeadsPath;
                string? path = chosen ?? (File.Exists(settings?.DefaultHeadsPath) ? settings.DefaultHeadsPath : null);
                var failures = new VerificationIssues();
                PublishedHeads? anchors = path is not null ? Read(path, source.Portfolio, signer, failures, stop)
                    : signer is null ? null
                    : throw new CommandException(ExitCode.BadInput, "There are no heads for --public-key to check. Give --heads.");
                if (anchors is not { Count: > 0 })
                {
                    source.Required();
                    if (chosen is not null || signer is not null)
                    {
                        failures.Add(null, $"{path} has no {(signer is null ? "" : "well-signed ")}head of the portfolio {UserText.Quote(source.Portfolio)}.");
                    }
                }

                return Report(await RunAsync(new Verification(source.Portfolio, failures, anchors, again), source.Walk, stop), parsed.GetValue(CommonOptions.Json));
            },
            stop));
        return command;
    }

    private static PublishedHeads Read(string path, string portfolio, HeadKey? key, VerificationIssues failures, CancellationToken stop)
    {
        try
        {
            return new PublishedHeads(path, portfolio, key, failures, stop);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidDataException)
        {
            throw new CommandException(ExitCode.BadInput, $"The heads in {path} cannot be read: {error.Message.TrimEnd('.')}.");
        }
    }

    private static async Task<Verdict> RunAsync(Verification verification, LogReplay walk, CancellationToken stop)
    {
        await using var progress = new Timer(_ => Console.Error.WriteLine($"Checking version {verification.Version}. Ctrl-C stops."), null, BetweenProgress, BetweenProgress);
        return await verification.RunAsync(walk, stop);
    }

    private static int Report(Verdict verdict, bool json)
    {
        if (json)
        {
            Terminal.WriteJson(verdict);
        }
        else
        {
            VerdictPrinter.Show(verdict);
        }

        return verdict.Result is VerdictResult.Failed or VerdictResult.Incomplete ? ExitCode.Failed : ExitCode.Done;
    }
}
