using System.CommandLine;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;

namespace Amsaa.Scheduler.Cli.Stores;

internal static class BackupCommand
{
    public static Command Create()
    {
        Argument<string> backup = new("FILE") { Description = "The backup to make. It must not exist." };
        Option<string?> store = StoreOptions.Store(), file = StoreOptions.SettingsFile();
        var command = new Command("backup", "Back up a SQLite store to a new file and check it, while the daemon runs.") { backup, store, file };
        command.SetAction(async (parsed, stop) =>
        {
            StoreAddress source = new ServeSettings(parsed.GetValue(file), new() { ["Store"] = parsed.GetValue(store) }).Store;
            try
            {
                StoreAddress made = Write(source, parsed.GetRequiredValue(backup));
                return LogOutcome.Report(await CheckAsync(made, stop), source.ToString(), made.ToString(), parsed.GetValue(CommonOptions.Json));
            }
            catch (StoreUnavailableException error)
            {
                throw new CommandException(error is NotAStoreException ? ExitCode.BadInput : ExitCode.Failed, error.Message);
            }
        });
        return command;
    }

    private static StoreAddress Write(StoreAddress source, string file)
    {
        if (source.SqlitePath is not { } store)
        {
            throw Bad($"{source} is not a SQLite store. Use the server's own backups, or amsaa copy --to sqlite:FILE.");
        }

        if (file is "" or "-" || file.StartsWith("sqlite:", StringComparison.OrdinalIgnoreCase) || file.Contains("://", StringComparison.Ordinal))
        {
            throw Bad("Name the backup by the plain path of a new file.");
        }

        string path = Path.GetFullPath(file);
        if (SqliteBackup.FileInTheWay(path) is { } taken)
        {
            throw Bad($"{taken} exists, and a backup never replaces anything. Name a new file.");
        }

        try
        {
            SqliteBackup.Write(store, path);
            return new StoreAddress(path);
        }
        catch (Exception error) when (error is DirectoryNotFoundException or UnauthorizedAccessException)
        {
            throw Bad($"{path} cannot be written. Name a file in a folder that exists, and that you may write to.");
        }
    }

    /// <summary>A backup with a damaged log is kept, since the store has the same damage and the other logs are worth having.</summary>
    private static async Task<List<LogOutcome>> CheckAsync(StoreAddress backup, CancellationToken stop)
    {
        using IEventStore store = backup.Open(readOnly: true);
        List<LogOutcome> logs = [];
        foreach (string id in await store.ListPortfoliosAsync(stop))
        {
            try
            {
                HashChain end = await store.ReadAsync(id, 1, stop).AggregateAsync(HashChain.Empty, (chain, next) => chain.Follow(next), stop);
                logs.Add(LogOutcome.Whole(id, end, end.Version));
            }
            catch (LogDamagedException damage)
            {
                logs.Add(LogOutcome.Failed(id, $"{damage.Message} The backup is kept, with that damage."));
            }
        }

        return logs;
    }

    private static CommandException Bad(string message) => new(ExitCode.BadInput, message);
}
