using Microsoft.Data.Sqlite;

namespace Amsaa.Scheduler.Storage.Sqlite;

/// <summary>Finds the logs that grew since it last looked. SQLite numbers rows as they are stored, so only new rows are read.</summary>
internal sealed class GrowthPoll
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(25);

    private NewEventRow? _last;

    /// <summary>The first call gives the head of every log.</summary>
    public List<LogGrowth> Next(SqliteConnection connection)
    {
        if (_last is { } last)
        {
            List<NewEventRow> rows = Rows(connection, "SELECT rowid, portfolio, version FROM events WHERE rowid >= @0 ORDER BY rowid", last.Number);

            // After a restore or a VACUUM the rows may have other numbers, and then every head is given again.
            if (rows.Count > 0 && rows[0] == last)
            {
                _last = rows[^1];
                return [.. rows.Skip(1).GroupBy(row => row.Head.Portfolio, (_, log) => log.Last().Head)];
            }
        }

        // The place comes first, so that an append made meanwhile is repeated rather than missed.
        _last = Rows(connection, "SELECT rowid, portfolio, version FROM events ORDER BY rowid DESC LIMIT @0", 1).SingleOrDefault();
        return
        [
            .. EventsTable.ListPortfolios(connection)
                .SelectMany(id => Rows(connection, "SELECT rowid, portfolio, version FROM events WHERE portfolio = @0 ORDER BY version DESC LIMIT 1", id))
                .Select(row => row.Head),
        ];
    }

    private static List<NewEventRow> Rows(SqliteConnection connection, string sql, object value)
    {
        using SqliteCommand select = connection.CreateCommand();
        select.CommandText = sql;
        select.Parameters.AddWithValue("@0", value);
        using SqliteDataReader row = select.ExecuteReader();
        List<NewEventRow> rows = [];
        while (row.Read())
        {
            rows.Add(new NewEventRow(row.GetInt64(0), new LogGrowth(row.GetString(1), row.GetInt64(2))));
        }

        return rows;
    }

    private sealed record NewEventRow(long Number, LogGrowth Head);
}
