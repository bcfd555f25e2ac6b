using System.CommandLine;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli.Stores;

internal sealed class CopyCommand : Command
{
    // Either store may be left out, so that its password can come from the settings, where others cannot see it.
    private readonly Option<string?> _from =
        NewOption.Text("--from", "store", "The store to read. [default: the store in the settings]");
    private readonly Option<string?> _to =
        NewOption.Text("--to", "store", "The store to add to. [default: the store in the settings]");
    private readonly Option<string?> _portfolio =
        NewOption.Text("--portfolio", "id", "The portfolio's id. [default: every portfolio]");
    private readonly Option<string?> _settings = StoreOptions.SettingsFile();

    public CopyCommand()
        : base("copy", "Copy logs to another store with their hashes, adding only what it lacks.")
    {
        this.AddAll(_from, _to, _portfolio, _settings);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        StoreAddress from = StoreOptions.Read(parsed, _from, _settings).Store;
        StoreAddress to = StoreOptions.Read(parsed, _to, _settings).Store;
        if (from.ToString() == to.ToString())
        {
            throw new BadInputException(
                $"The source and the target are both {from}. Name another store with --from or --to.");
        }

        try
        {
            return CopiedLog.Print(parsed, from, to, await CopyLogsAsync(from, to, parsed.GetValue(_portfolio), stop));
        }
        catch (StoreUnavailableException error)
        {
            throw CommandException.From(error);
        }
    }

    /// <param name="only">Null for every portfolio.</param>
    private static async Task<List<CopiedLog>> CopyLogsAsync(
        StoreAddress from, StoreAddress to, string? only, CancellationToken stop)
    {
        using IEventStore source = from.Open(readOnly: true);
        using IEventStore target = to.Open();
        IReadOnlyList<string> known = await source.ListPortfoliosAsync(stop);
        if (only is not null && !known.Contains(only))
        {
            throw new BadInputException(StoreOptions.NoSuchPortfolio("The source", only, known));
        }

        await target.ProbeAsync(stop);
        List<CopiedLog> logs = [];
        foreach (string id in only is null ? known : [only])
        {
            try
            {
                (HashChain end, long copied) = await LogCopy.RunAsync(source, target, id, stop);
                logs.Add(CopiedLog.Whole(id, end, copied));
            }
            catch (Exception error) when (error is LogDamagedException or LogsDifferException)
            {
                logs.Add(CopiedLog.Failed(id, error.Message));
            }
        }

        return logs;
    }
}
