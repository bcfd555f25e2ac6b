using Microsoft.Data.Sqlite;

namespace Amsaa.Testing.Daemons;

/// <summary>Changes or locks a store's file directly, without the daemon.</summary>
public static class StoreFile
{
    public static void Run(string path, string sql) => Open(path, sql).Dispose();

    /// <summary>Until it is disposed, nobody else can write.</summary>
    public static IDisposable Lock(string path) => Open(path, "BEGIN IMMEDIATE");

    private static SqliteConnection Open(string path, string sql)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Pooling = false };
        var connection = new SqliteConnection(settings.ConnectionString);
        connection.Open();
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
        return connection;
    }
}
