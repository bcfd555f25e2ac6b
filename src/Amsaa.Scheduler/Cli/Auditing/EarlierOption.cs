using System.CommandLine;
using System.CommandLine.Parsing;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Verifying;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>How <c>verify</c> is told of earlier releases.</summary>
internal sealed class EarlierOption
{
    public Option<string[]> Option { get; } = new("--earlier")
    {
        Description = "The command of an earlier release, to make again the decisions that it made. May be repeated.",
        HelpName = "command",
    };

    /// <summary>Null unless decisions are to be made again.</summary>
    public async Task<RedecideSettings?> ReadAsync(ParseResult parsed, bool redecide, CancellationToken stop)
    {
        string[] commands = parsed.GetValue(Option) ?? [];
        if (!redecide && commands.Length > 0)
        {
            throw new CommandException(ExitCode.BadInput, "--earlier only makes decisions again. Give --redecide too.");
        }

        List<EarlierRelease> releases = [];
        foreach (string command in commands)
        {
            releases.Add(await OpenAsync(command, stop));
        }

        return redecide ? new RedecideSettings(releases) : null;
    }

    private static async Task<EarlierRelease> OpenAsync(string command, CancellationToken stop)
    {
        // A path is taken whole, so that one with spaces needs no second pair of quotes.
        string[] words = File.Exists(command) ? [command] : [.. CommandLineParser.SplitCommandLine(command)];
        try
        {
            return words is [[_, ..], ..]
                ? await EarlierRelease.OpenAsync(words, stop)
                : throw new EarlierReleaseException("it is blank");
        }
        catch (EarlierReleaseException error)
        {
            throw new CommandException(
                ExitCode.BadInput,
                $"--earlier {UserText.Quote(command)} cannot be run as a release of amsaa: {error.Message}. "
                + "Give the path of its program, or \"dotnet\" and the path of its Amsaa.Scheduler.dll.");
        }
    }
}
