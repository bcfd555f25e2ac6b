using Microsoft.Data.Sqlite;

namespace Amsaa.Scheduler.Storage.Sqlite;

/// <summary>Writes one instant of a store, which may be in use, to a single new file.</summary>
public static class SqliteBackup
{
    /// <summary>SQLite would read a journal that another store left under this name as part of the backup.</summary>
    public static string? FileInTheWay(string backup) =>
        Array.Find([backup, backup + "-wal", backup + "-journal"], Path.Exists);

    /// <summary>The file appears only once it is complete and on disk, and never replaces another.</summary>
    /// <exception cref="IOException">The file cannot be made.</exception>
    public static void Write(string store, string backup)
    {
        string partial = $"{backup}.{Guid.NewGuid():N}.partial";
        try
        {
            using SqliteConnection source = SqliteFile.OpenToRead(store);
            CreateWithPermissionsOf(store, partial);
            try
            {
                // One read transaction, which writers do not wait for. It includes what is in the write-ahead log.
                using SqliteCommand vacuum = EventsTable.Command(source, "VACUUM INTO @0", partial);
                vacuum.ExecuteNonQuery();
                CheckAndSync(partial);
                File.Move(partial, backup, overwrite: false);
            }
            finally
            {
                File.Delete(partial);
            }
        }
        catch (SqliteException error)
        {
            throw error.SqliteErrorCode == SQLitePCL.raw.SQLITE_NOTADB
                ? new NotAStoreException($"{store} is not an Amsaa store. Name another file.", error)
                : new StoreUnavailableException($"The store at {store} could not be backed up: {error.Message}", error);
        }
    }

    private static void CreateWithPermissionsOf(string store, string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = File.GetUnixFileMode(store) | UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        File.Open(path, options).Dispose();
    }

    private static void CheckAndSync(string path)
    {
        using (SqliteConnection copy = SqliteFile.OpenToRead(path))
        {
            object? verdict = SqliteFile.Run(copy, "PRAGMA integrity_check");
            if (verdict is not "ok")
            {
                throw new StoreUnavailableException(
                    $"The backup failed SQLite's integrity check, and was not kept: {verdict}");
            }
        }

        using FileStream file = File.Open(path, FileMode.Open, FileAccess.ReadWrite);
        file.Flush(flushToDisk: true);
    }
}
