using System.Text;
using Microsoft.Data.Sqlite;

namespace Amsaa.Scheduler.Storage.Sqlite;

/// <summary>The SQL that reads and writes events.</summary>
internal static class EventsTable
{
    private const int PageSize = 256;

    /// <summary>Runs the appends in one transaction. Each is stored only if its log ends where it expects.</summary>
    /// <returns>Whether each was stored.</returns>
    public static bool[] TryAppend(SqliteConnection connection, IReadOnlyList<IReadOnlyList<StoredEvent>> appends)
    {
        using SqliteTransaction transaction = connection.BeginTransaction();
        using SqliteCommand lastVersion =
            Command(connection, "SELECT coalesce(max(version), 0) FROM events WHERE portfolio = @0");
        using SqliteCommand insert =
            Command(connection, "INSERT INTO events VALUES (@0, @1, @2, @3, @4, @5, @6, @7, @8, @9)");
        bool[] stored = new bool[appends.Count];
        foreach ((int index, IReadOnlyList<StoredEvent> events) in appends.Index())
        {
            stored[index] = Bind(lastVersion, events[0].Portfolio).ExecuteScalar() as long? == events[0].Version - 1;
            if (!stored[index])
            {
                continue;
            }

            foreach (StoredEvent next in events)
            {
                BindRow(insert, next).ExecuteNonQuery();
            }
        }

        transaction.Commit();
        return stored;
    }

    /// <summary>A page ends before a row that cannot be read, so that the events up to it can still be had.</summary>
    public static (List<StoredEvent> Events, bool More) ReadPage(
        SqliteConnection connection, string portfolio, long fromVersion)
    {
        using SqliteCommand select = Command(
            connection,
            """
            SELECT version, type, format, actor, occurred_at, recorded_at, trace, data, hash
            FROM events WHERE portfolio = @0 AND version >= @1 ORDER BY version
            """,
            portfolio, fromVersion);
        List<StoredEvent> events = [];
        try
        {
            using SqliteDataReader row = select.ExecuteReader();
            while (row.Read())
            {
                // Versions can repeat if someone has dropped the table's key. A page must not end between two that
                // do, or the next page would skip the second.
                if (events.Count >= PageSize && row.GetInt64(0) != events[^1].Version)
                {
                    return (events, true);
                }

                events.Add(ReadRow(row, portfolio));
            }
        }
        catch (Exception error) when (IsDamage(error))
        {
            if (events.Count == 0)
            {
                throw new LogDamagedException(fromVersion, error.Message, error);
            }

            return (events, true);
        }

        return (events, false);
    }

    public static List<string> ListPortfolios(SqliteConnection connection)
    {
        // Hops through the index from one portfolio to the next, where DISTINCT could visit every event.
        using SqliteCommand select = Command(connection, """
            WITH RECURSIVE ids(id) AS (
              SELECT min(portfolio) FROM events
              UNION ALL
              SELECT (SELECT min(portfolio) FROM events WHERE portfolio > id) FROM ids WHERE id IS NOT NULL)
            SELECT id FROM ids WHERE id IS NOT NULL
            """);
        using SqliteDataReader row = select.ExecuteReader();
        List<string> ids = [];
        while (row.Read())
        {
            ids.Add(row.GetString(0));
        }

        return ids;
    }

    /// <summary>Binds the values to the parameters @0, @1 and so on.</summary>
    public static SqliteCommand Command(SqliteConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        return Bind(command, values);
    }

    private static bool IsDamage(Exception error) => error
        is FormatException or OverflowException or InvalidOperationException
        or SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CORRUPT };

    private static SqliteCommand BindRow(SqliteCommand insert, StoredEvent stored) => Bind(
        insert,
        stored.Portfolio,
        stored.Version,
        stored.Type,
        stored.Format,
        stored.Actor,
        StoredTime.Write(stored.OccurredAt),
        StoredTime.Write(stored.RecordedAt),
        stored.Trace,
        stored.Data,
        stored.Hash);

    private static StoredEvent ReadRow(SqliteDataReader row, string portfolio) => new()
    {
        Portfolio = portfolio,
        Version = row.GetInt64(0),
        Type = Text(row, 1),
        Format = checked((int)row.GetInt64(2)),
        Actor = Text(row, 3),
        OccurredAt = ReadTime(Text(row, 4)),
        RecordedAt = ReadTime(Text(row, 5)),
        Trace = Text(row, 6),
        Data = Text(row, 7),
        Hash = Text(row, 8),
    };

    /// <summary>GetString asks SQLite about the column three times, which slows the reading of a long log.</summary>
    private static string Text(SqliteDataReader row, int column) =>
        Encoding.UTF8.GetString(SQLitePCL.raw.sqlite3_column_blob(row.Handle, column));

    private static DateTimeOffset ReadTime(string text) => StoredTime.TryRead(text, out DateTimeOffset time)
        ? time
        : throw new FormatException("a time is not in its stored form");

    private static SqliteCommand Bind(SqliteCommand command, params ReadOnlySpan<object> values)
    {
        command.Parameters.Clear();
        for (int i = 0; i < values.Length; i++)
        {
            command.Parameters.AddWithValue($"@{i}", values[i]);
        }

        return command;
    }
}
