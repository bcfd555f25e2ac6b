using Microsoft.Data.Sqlite;

namespace Amsaa.Testing.Daemons;

/// <summary>Goes at a store's file behind the daemon's back.</summary>
public static class StoreFile
{
    public static void Run(string path, string sql) => Open(path, sql).Dispose();

    /// <summary>Until it is disposed, nobody else can write.</summary>
    public static IDisposable Lock(string path) => Open(path, "BEGIN IMMEDIATE");

    private static SqliteConnection Open(string path, string sql)
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ConnectionString);
        connection.Open();
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
        return connection;
    }
}
