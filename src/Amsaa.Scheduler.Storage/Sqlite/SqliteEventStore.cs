using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.Data.Sqlite;

namespace Amsaa.Scheduler.Storage.Sqlite;

/// <summary>
/// The embedded store. Several processes may share its file. It connects on first use and again after any failure, so
/// it can be made during an outage.
/// </summary>
public sealed class SqliteEventStore(string path, bool readOnly = false) : IEventStore
{
    private static readonly TimeSpan LongestWaitToWrite = TimeSpan.FromSeconds(5);

    private readonly string _path = Path.GetFullPath(path);
    private readonly SemaphoreSlim _writing = new(1);
    private readonly ConcurrentBag<SqliteConnection> _idleReaders = [];
    private SqliteConnection? _writer;
    private GroupCommit? _appends;
    private object? _appendsLock;
    private volatile bool _laidOut;

    public Task<bool> TryAppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation)
    {
        AppendGuard.RequireConsecutive(events);
        cancellation.ThrowIfCancellationRequested();
        GroupCommit appends = LazyInitializer.EnsureInitialized(ref _appends, ref _appendsLock, () => new(StoreGroup));
        return appends.TryAppendAsync(events);
    }

    public async IAsyncEnumerable<StoredEvent> ReadAsync(
        string portfolio, long fromVersion, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // Short reads, because a slow caller that held one open would stop the write-ahead log from ever being emptied.
        bool more = true;
        while (more)
        {
            (List<StoredEvent> page, more) =
                await QueryAsync(connection => EventsTable.ReadPage(connection, portfolio, fromVersion), cancellation);
            foreach (StoredEvent stored in page)
            {
                fromVersion = stored.Version + 1;
                yield return stored;
            }
        }
    }

    public async Task<IReadOnlyList<string>> ListPortfoliosAsync(CancellationToken cancellation) =>
        await QueryAsync(EventsTable.ListPortfolios, cancellation);

    public async IAsyncEnumerable<LogGrowth> SubscribeAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        var poll = new GrowthPoll();
        while (true)
        {
            foreach (LogGrowth growth in await QueryAsync(poll.Next, cancellation))
            {
                yield return growth;
            }

            await Task.Delay(GrowthPoll.Interval, cancellation);
        }
    }

    public Task ProbeAsync(CancellationToken cancellation) =>
        WriteAsync(connection => SqliteFile.Run(connection, SqliteFile.StampLayout), cancellation);

    public void Dispose()
    {
        _appends?.Dispose();
        while (_idleReaders.TryTake(out SqliteConnection? reader))
        {
            reader.Dispose();
        }

        // The writer closes last, and so folds the write-ahead log into the file.
        _writing.Wait();
        CloseWriter();
        _writing.Release();
    }

    /// <summary>Blocks, since it runs on the thread of the <see cref="GroupCommit"/>.</summary>
    private bool[] StoreGroup(IReadOnlyList<IReadOnlyList<StoredEvent>> group)
    {
        Task<bool[]> write = WriteAsync(connection => EventsTable.TryAppend(connection, group), CancellationToken.None);
        return write.GetAwaiter().GetResult();
    }

    private async Task<T> WriteAsync<T>(Func<SqliteConnection, T> write, CancellationToken cancellation)
    {
        AppendGuard.RequireWritable(readOnly);
        if (!await _writing.WaitAsync(LongestWaitToWrite, cancellation))
        {
            throw new StoreUnavailableException($"The store at {_path} is too busy to take a write.");
        }

        try
        {
            // SQLite would go on writing to a deleted file, and all that it acknowledged would vanish with the process.
            if (_laidOut && !File.Exists(_path))
            {
                throw new IOException("the file has been moved or deleted.");
            }

            _writer ??= SqliteFile.OpenToWrite(_path);
            _laidOut = true;
            return write(_writer);
        }
        catch (Exception error) when (IsOutage(error))
        {
            CloseWriter();
            throw Explain(error);
        }
        finally
        {
            _writing.Release();
        }
    }

    private async Task<T> QueryAsync<T>(Func<SqliteConnection, T> query, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!readOnly && !_laidOut)
        {
            // Opening the writer makes the file and its table.
            await WriteAsync(_ => true, cancellation);
        }

        SqliteConnection? reader = null;
        try
        {
            reader = _idleReaders.TryTake(out SqliteConnection? idle) ? idle : SqliteFile.OpenToRead(_path);
            T result = query(reader);
            _idleReaders.Add(reader);
            reader = null;
            return result;
        }
        catch (Exception error) when (IsOutage(error))
        {
            throw Explain(error);
        }
        finally
        {
            reader?.Dispose();
        }
    }

    private void CloseWriter()
    {
        _writer?.Dispose();
        _writer = null;
    }

    private static bool IsOutage(Exception error) =>
        error is SqliteException or IOException or UnauthorizedAccessException;

    private StoreUnavailableException Explain(Exception error) =>
        error is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_NOTADB } || Directory.Exists(_path)
            ? new NotAStoreException($"{_path} is not an Amsaa store. Name another file.", error)
            : new StoreUnavailableException($"The store at {_path} cannot be used: {error.Message}", error);
}
