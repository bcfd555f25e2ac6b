using System.CommandLine;
using Amsaa.Scheduler.Hosting;

namespace Amsaa.Scheduler.Cli.Settings;

/// <summary>How the commands that use a store are told where it is.</summary>
internal static class StoreOptions
{
    public static Option<string?> Store() =>
        new("--store") { Description = "sqlite:PATH, or kurrentdb://… for a server. [default: amsaa/amsaa.db in your data folder]", HelpName = "store" };

    public static Option<string?> SettingsFile() =>
        new("--settings") { Description = "A JSON file of settings. [default: appsettings.json, if the working folder has one]", HelpName = "file" };

    /// <summary>Whether the path is the store's file, or one that SQLite keeps beside it.</summary>
    public static bool IsPartOf(StoreAddress store, string? path) => path is not null && store.SqlitePath is not null
        && Array.Exists(["", "-wal", "-shm", "-journal"], suffix => Path.GetFullPath(path) == store.SqlitePath + suffix);

    public static StoreAddress Parse(string text)
    {
        try
        {
            return StoreAddress.Parse(text);
        }
        catch (FormatException fault)
        {
            throw new CommandException(ExitCode.BadInput, fault.Message);
        }
    }
}
