using System.CommandLine;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli.Stores;

/// <summary>One portfolio's log after a copy or a backup: where it ends, or else what is wrong with it.</summary>
internal sealed record CopiedLog(string Portfolio, long? Version, string? Hash, long Copied, string? Error)
{
    public static CopiedLog Whole(string portfolio, HashChain end, long copied) =>
        new(portfolio, end.Version, end.Hash, copied, null);

    public static CopiedLog Failed(string portfolio, string error) => new(portfolio, null, null, 0, error);

    /// <returns>The exit code. One bad log does not stop the others, but fails the command.</returns>
    public static int Print(ParseResult parsed, StoreAddress from, StoreAddress to, IReadOnlyList<CopiedLog> logs)
    {
        CopiedLog[] whole = [.. logs.Where(log => log.Error is null)];
        CopiedLog[] failed = [.. logs.Where(log => log.Error is not null)];
        parsed.Print(new { from = from.ToString(), to = to.ToString(), portfolios = logs }, () =>
        {
            Terminal.Out.SayEach(whole.Select(log => log.Describe()));
            string verb = whole.Length == 1 ? "is" : "are";
            Terminal.Out.Say($"{NumberText.Count(whole.Length, "log")} of {from} {verb} whole in {to}.");
        });
        Terminal.Error.SayEach(failed.Select(log => $"amsaa: {log.Portfolio}: {log.Error}"));
        return failed is [] ? ExitCode.Done : ExitCode.Failed;
    }

    private string Describe() =>
        $"{Portfolio}: {NumberText.Count(Copied, "event")} copied, up to version {Version}, hash {Hash}";
}
