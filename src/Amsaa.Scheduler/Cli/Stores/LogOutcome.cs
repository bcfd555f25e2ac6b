using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli.Stores;

/// <summary>What became of one portfolio's log: where it ends, or else what is wrong with it.</summary>
internal sealed record LogOutcome(string Portfolio, long? Version, string? Hash, long Copied, string? Error)
{
    public static LogOutcome Whole(string portfolio, HashChain end, long copied) => new(portfolio, end.Version, end.Hash, copied, null);

    public static LogOutcome Failed(string portfolio, string error) => new(portfolio, null, null, 0, error);

    /// <summary>One bad log does not stop the others, but fails the command.</summary>
    public static int Report(IReadOnlyList<LogOutcome> logs, string from, string to, bool json)
    {
        if (json)
        {
            Terminal.WriteJson(new { from, to, portfolios = logs });
        }
        else
        {
            LogOutcome[] whole = [.. logs.Where(log => log.Error is null)];
            Array.ForEach(whole, log => Terminal.Out.Say($"{log.Portfolio}: {NumberText.Count(log.Copied, "event")} copied, up to version {log.Version}, hash {log.Hash}"));
            Terminal.Out.Say($"{NumberText.Count(whole.Length, "log")} of {from} {(whole.Length == 1 ? "is" : "are")} whole in {to}.");
        }

        LogOutcome[] failed = [.. logs.Where(log => log.Error is not null)];
        Array.ForEach(failed, log => Terminal.Error.Say($"amsaa: {log.Portfolio}: {log.Error}"));
        return failed is [] ? ExitCode.Done : ExitCode.Failed;
    }
}
