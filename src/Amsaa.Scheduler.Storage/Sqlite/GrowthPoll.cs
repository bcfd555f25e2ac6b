using Microsoft.Data.Sqlite;

namespace Amsaa.Scheduler.Storage.Sqlite;

/// <summary>Finds the logs that have grown. SQLite numbers rows as it stores them, so only new ones are read.</summary>
internal sealed class GrowthPoll
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(25);

    private EventRow? _last;

    /// <summary>The first call gives the last version of every log.</summary>
    public List<LogGrowth> Next(SqliteConnection connection)
    {
        if (_last is { } last)
        {
            List<EventRow> rows = Rows(connection, "WHERE rowid >= @0 ORDER BY rowid", last.RowId);

            // After a restore or a VACUUM the rows may have other numbers, and then every log is given again.
            if (rows.Count > 0 && rows[0] == last)
            {
                _last = rows[^1];
                return [.. rows.Skip(1).GroupBy(row => row.Growth.Portfolio, (_, log) => log.Last().Growth)];
            }
        }

        // The last row is noted first, so that an append made meanwhile is repeated rather than missed.
        _last = Rows(connection, "ORDER BY rowid DESC LIMIT @0", 1).SingleOrDefault();
        return
        [
            .. EventsTable.ListPortfolios(connection)
                .SelectMany(id => Rows(connection, "WHERE portfolio = @0 ORDER BY version DESC LIMIT 1", id))
                .Select(row => row.Growth),
        ];
    }

    private static List<EventRow> Rows(SqliteConnection connection, string clauses, object value)
    {
        using SqliteCommand select =
            EventsTable.Command(connection, $"SELECT rowid, portfolio, version FROM events {clauses}", value);
        using SqliteDataReader row = select.ExecuteReader();
        List<EventRow> rows = [];
        while (row.Read())
        {
            rows.Add(new EventRow(row.GetInt64(0), new LogGrowth(row.GetString(1), row.GetInt64(2))));
        }

        return rows;
    }

    private sealed record EventRow(long RowId, LogGrowth Growth);
}
