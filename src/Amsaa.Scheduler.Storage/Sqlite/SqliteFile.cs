using Microsoft.Data.Sqlite;

namespace Amsaa.Scheduler.Storage.Sqlite;

/// <summary>Opens connections to a store's file, and lays out a new one.</summary>
internal static class SqliteFile
{
    /// <summary>Changes nothing in a store, yet has to reach the disk as an append does.</summary>
    public const string StampLayout = "PRAGMA user_version = 1";

    private const long Layout = 1;

    /// <summary>"Amsa" in ASCII.</summary>
    private const long ApplicationId = 0x416D7361;

    private const int LockWaitSeconds = 2;

    private const string CreateTable = """
        CREATE TABLE events (
          portfolio   TEXT    NOT NULL,
          version     INTEGER NOT NULL,
          type        TEXT    NOT NULL,
          format      INTEGER NOT NULL,
          actor       TEXT    NOT NULL,
          occurred_at TEXT    NOT NULL,
          recorded_at TEXT    NOT NULL,
          trace       TEXT    NOT NULL,
          data        TEXT    NOT NULL,
          hash        TEXT    NOT NULL,
          PRIMARY KEY (portfolio, version)
        ) STRICT
        """;

    public static SqliteConnection OpenToWrite(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path) ?? path);
        return Open(path, SqliteOpenMode.ReadWriteCreate, connection =>
        {
            using (SqliteTransaction transaction = connection.BeginTransaction())
            {
                if (Run(connection, "SELECT count(*) FROM sqlite_schema") is 0L)
                {
                    Run(connection, $"{CreateTable}; PRAGMA application_id = {ApplicationId}; {StampLayout}");
                }

                CheckLayout(connection, path);
                transaction.Commit();
            }

            // Plain fsync does not reach the disk on macOS.
            Run(connection, "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON");
            if (Run(connection, "PRAGMA journal_mode = WAL") is not "wal")
            {
                throw new NotAStoreException($"{path} cannot keep a write-ahead log. Put the store on a local disk.");
            }
        });
    }

    public static SqliteConnection OpenToRead(string path)
    {
        if (!File.Exists(path))
        {
            throw new NotAStoreException($"There is no store at {path}.");
        }

        try
        {
            return Open(path, SqliteOpenMode.ReadOnly, connection => CheckLayout(connection, path));
        }
        catch (SqliteException error) when (CannotMakeLockFiles(error, path))
        {
            return OpenWithoutLocks(path);
        }
    }

    public static object? Run(SqliteConnection connection, string sql)
    {
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    private static bool CannotMakeLockFiles(SqliteException error, string path)
    {
        bool isRefused = error.SqliteErrorCode is SQLitePCL.raw.SQLITE_CANTOPEN or SQLitePCL.raw.SQLITE_READONLY;
        return isRefused && !(File.Exists(path + "-wal") && File.Exists(path + "-shm"));
    }

    /// <summary>For a read-only folder. It is safe, since any writer would have made both lock files.</summary>
    private static SqliteConnection OpenWithoutLocks(string path)
    {
        // SQLite ignores the write-ahead log of an immutable file, so a copy that has one needs the other way.
        string noLocks = OperatingSystem.IsWindows() ? "vfs=win32-none" : "vfs=unix-none";
        string option = File.Exists(path + "-wal") ? noLocks : "immutable=1";
        return Open($"file:{Uri.EscapeDataString(path)}?{option}", SqliteOpenMode.ReadOnly, connection =>
        {
            Run(connection, "PRAGMA locking_mode = EXCLUSIVE");
            CheckLayout(connection, path);
        });
    }

    private static SqliteConnection Open(string source, SqliteOpenMode mode, Action<SqliteConnection> prepare)
    {
        // The library's pool is shared by the whole process, and would hold the file open after the store is disposed.
        var address = new SqliteConnectionStringBuilder
        {
            DataSource = source,
            Mode = mode,
            Pooling = false,
            DefaultTimeout = LockWaitSeconds,
        };
        var connection = new SqliteConnection(address.ConnectionString);
        try
        {
            connection.Open();

            // Without this, the library sleeps for 150 ms whenever another process is writing.
            Run(connection, $"PRAGMA busy_timeout = {LockWaitSeconds * 1000}");
            prepare(connection);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    private static void CheckLayout(SqliteConnection connection, string path)
    {
        if (Run(connection, "PRAGMA application_id") is not ApplicationId)
        {
            throw new NotAStoreException($"{path} is not an Amsaa store. Name another file.");
        }

        if (Run(connection, "PRAGMA user_version") is not Layout)
        {
            throw new NotAStoreException(
                $"{path} was written by a newer version of Amsaa Scheduler. Upgrade this one.");
        }
    }
}
