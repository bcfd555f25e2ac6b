using Amsaa.Scheduler.Storage.Sqlite;
using Microsoft.Data.Sqlite;

namespace Amsaa.Scheduler.Storage.Tests;

public sealed class SqliteEventStoreTests : EventStoreContract, IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("amsaa-store-");

    private string FilePath => Path.Combine(_folder.FullName, "a b;c%.db");

    private protected override IEventStore Connect() => new SqliteEventStore(FilePath);

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void Writes_go_through_a_write_ahead_log_with_full_sync()
    {
        using SqliteConnection writer = SqliteFile.OpenToWrite(FilePath);

        Assert.Equal("wal", SqliteFile.Run(writer, "PRAGMA journal_mode"));
        Assert.Equal(2L, SqliteFile.Run(writer, "PRAGMA synchronous"));
    }

    [Fact]
    public async Task A_reader_follows_a_live_writer_and_cannot_write()
    {
        using IEventStore writer = Connect();
        using var reader = new SqliteEventStore(FilePath, readOnly: true);
        await writer.TryAppendAsync([Logs.Event("p", 1)], Cancel);
        Assert.Single(await ReadAll(reader, "p"));
        await writer.TryAppendAsync([Logs.Event("p", 2)], Cancel);

        Assert.Equal(2, (await ReadAll(reader, "p")).Count);
        await Assert.ThrowsAsync<InvalidOperationException>(() => reader.TryAppendAsync([Logs.Event("p", 3)], Cancel));
    }

    [Fact]
    public async Task A_reader_does_not_create_a_missing_store()
    {
        using var reader = new SqliteEventStore(FilePath, readOnly: true);

        await Assert.ThrowsAsync<NotAStoreException>(() => ReadAll(reader, "p"));
        Assert.Empty(_folder.GetFiles());
    }

    [Theory]
    [InlineData(null)]
    [InlineData("CREATE TABLE samples (id)")]
    [InlineData("CREATE TABLE events (id); PRAGMA application_id = 1097692001; PRAGMA user_version = 2")]
    public async Task A_file_that_is_not_ours_is_refused_and_left_alone(string? sql)
    {
        if (sql is null)
        {
            await File.WriteAllTextAsync(FilePath, "Notes that a planner would hate to lose.", Cancel);
        }
        else
        {
            using SqliteConnection other = OpenDirectly();
            SqliteFile.Run(other, sql);
        }

        byte[] before = await File.ReadAllBytesAsync(FilePath, Cancel);
        using IEventStore store = Connect();

        await Assert.ThrowsAsync<NotAStoreException>(() => store.ProbeAsync(Cancel));
        Assert.Equal(before, await File.ReadAllBytesAsync(FilePath, Cancel));
    }

    [Fact]
    public async Task A_locked_store_is_unavailable_until_it_is_let_go()
    {
        using IEventStore store = Connect();
        await store.ProbeAsync(Cancel);
        using (SqliteConnection other = OpenDirectly())
        {
            SqliteFile.Run(other, "BEGIN IMMEDIATE");
            await AssertUnavailable(() => store.ProbeAsync(Cancel));
        }

        Assert.True(await store.TryAppendAsync([Logs.Event("p", 1)], Cancel));
    }

    [Fact]
    public async Task Nothing_is_acknowledged_once_the_file_is_deleted()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows does not let an open file be deleted.");
        using IEventStore store = Connect();
        await store.TryAppendAsync([Logs.Event("p", 1)], Cancel);

        File.Delete(FilePath);

        await AssertUnavailable(() => store.TryAppendAsync([Logs.Event("p", 2)], Cancel), "moved or deleted");
    }

    [Fact]
    public async Task A_row_that_cannot_be_read_is_named_after_the_rows_before_it()
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync(Logs.Chained("p", 4), Cancel);
        using SqliteConnection other = OpenDirectly();
        SqliteFile.Run(other, "UPDATE events SET recorded_at = 'yesterday' WHERE version = 3");

        Assert.Equal(Logs.Chained("p", 2), await store.ReadAsync("p", 1, Cancel).Take(2).ToListAsync(Cancel));
        Assert.Equal(3, (await AssertDamaged(store)).Version);
    }

    [Fact]
    public async Task A_poll_gives_only_the_logs_that_grew_until_the_rows_are_numbered_anew()
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync(Logs.Chained("a", 2), Cancel);
        await store.TryAppendAsync(Logs.Chained("b", 2), Cancel);
        using SqliteConnection other = OpenDirectly();
        var poll = new GrowthPoll();

        Assert.Equal([new("a", 2), new("b", 2)], poll.Next(other));
        Assert.Empty(poll.Next(other));
        await store.TryAppendAsync([Logs.Event("a", 3), Logs.Event("a", 4)], Cancel);
        Assert.Equal([new("a", 4)], poll.Next(other));
        SqliteFile.Run(other, "UPDATE events SET rowid = -rowid");
        Assert.Equal([new("a", 4), new("b", 2)], poll.Next(other));
    }

    private SqliteConnection OpenDirectly()
    {
        var address = new SqliteConnectionStringBuilder { DataSource = FilePath, Pooling = false };
        var connection = new SqliteConnection(address.ConnectionString);
        connection.Open();
        return connection;
    }
}
