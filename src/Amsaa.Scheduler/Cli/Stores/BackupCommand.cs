using System.CommandLine;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;

namespace Amsaa.Scheduler.Cli.Stores;

internal sealed class BackupCommand : Command
{
    private readonly Argument<string> _file = new("FILE") { Description = "The backup to make. It must not exist." };
    private readonly Option<string?> _store = StoreOptions.Store();
    private readonly Option<string?> _settings = StoreOptions.SettingsFile();

    public BackupCommand()
        : base("backup", "Back up a SQLite store to a new file and check it, while the daemon runs.")
    {
        this.AddAll(_file, _store, _settings);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        StoreAddress source = StoreOptions.Read(parsed, _store, _settings).Store;
        try
        {
            StoreAddress backup = Write(source, parsed.GetRequiredValue(_file));
            return CopiedLog.Print(parsed, source, backup, await CheckAsync(backup, stop));
        }
        catch (StoreUnavailableException error)
        {
            throw CommandException.From(error);
        }
    }

    private static StoreAddress Write(StoreAddress source, string file)
    {
        string store = source.SqlitePath ?? throw new BadInputException(
            $"{source} is not a SQLite store. Use the server's own backups, or amsaa copy --to sqlite:FILE.");
        bool isAddress = file.StartsWith("sqlite:", StringComparison.OrdinalIgnoreCase)
            || file.Contains("://", StringComparison.Ordinal);
        if (file is "" or "-" || isAddress)
        {
            throw new BadInputException("Name the backup by the plain path of a new file.");
        }

        string path = Path.GetFullPath(file);
        if (SqliteBackup.FileInTheWay(path) is { } taken)
        {
            throw new BadInputException($"{taken} exists, and a backup never replaces anything. Name a new file.");
        }

        try
        {
            SqliteBackup.Write(store, path);
            return new StoreAddress(path);
        }
        catch (Exception error) when (error is DirectoryNotFoundException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{path} cannot be written. Name a file in a folder that exists, and that you may write to.");
        }
    }

    /// <summary>A backup with a damaged log is kept: the store has the same damage, and the rest is of use.</summary>
    private static async Task<List<CopiedLog>> CheckAsync(StoreAddress backup, CancellationToken stop)
    {
        using IEventStore store = backup.Open(readOnly: true);
        List<CopiedLog> logs = [];
        foreach (string id in await store.ListPortfoliosAsync(stop))
        {
            try
            {
                HashChain end = await store.ReadAsync(id, 1, stop)
                    .AggregateAsync(HashChain.Empty, (chain, next) => chain.Follow(next), stop);
                logs.Add(CopiedLog.Whole(id, end, end.Version));
            }
            catch (LogDamagedException damage)
            {
                logs.Add(CopiedLog.Failed(id, $"{damage.Message} The backup is kept, with that damage."));
            }
        }

        return logs;
    }
}
