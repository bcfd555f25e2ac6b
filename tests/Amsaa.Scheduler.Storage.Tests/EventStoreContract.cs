namespace Amsaa.Scheduler.Storage.Tests;

/// <summary>What the daemon relies on. Every store inherits these tests.</summary>
public abstract class EventStoreContract
{
    private protected static CancellationToken Cancel => TestContext.Current.CancellationToken;

    /// <summary>Within one test, each call connects to the same store, which starts empty.</summary>
    private protected abstract IEventStore Connect();

    [Fact]
    public async Task A_new_store_is_ready_and_empty()
    {
        using IEventStore store = Connect();

        Assert.Empty(await ReadAll(store, "unknown"));
        Assert.Empty(await store.ListPortfoliosAsync(Cancel));
        await store.ProbeAsync(Cancel);
    }

    [Theory]
    [InlineData("discovery")]
    [InlineData("Größe 1/2 🧪")]
    [InlineData("x'; DROP TABLE events; --")]
    [InlineData("$all")]
    public async Task Events_come_back_unchanged_on_a_later_connection(string portfolio)
    {
        List<StoredEvent> events = Logs.Chained(portfolio, 3, """{ "cost": 212.50,  "lab": "Größe\u0000" }""");
        events[2] = events[2] with { Trace = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01" };
        using (IEventStore store = Connect())
        {
            Assert.True(await store.TryAppendAsync(events, Cancel));
        }

        using IEventStore later = Connect();
        Assert.Equal(events, await ReadAll(later, portfolio));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public async Task An_append_anywhere_but_at_the_end_stores_nothing(int version)
    {
        using IEventStore store = Connect();
        List<StoredEvent> events = Logs.Chained("p", 2);
        await store.TryAppendAsync(events, Cancel);

        Assert.False(await store.TryAppendAsync([Logs.Event("p", version), Logs.Event("p", version + 1)], Cancel));
        Assert.Equal(events, await ReadAll(store, "p"));
    }

    [Theory]
    [InlineData("p", 3)]
    [InlineData("q", 2)]
    public async Task An_append_with_a_gap_or_two_portfolios_is_refused(string portfolio, int version)
    {
        using IEventStore store = Connect();
        StoredEvent[] events = [Logs.Event("p", 1), Logs.Event(portfolio, version)];

        await Assert.ThrowsAsync<ArgumentException>(() => store.TryAppendAsync(events, Cancel));
        Assert.Empty(await ReadAll(store, "p"));
    }

    [Fact]
    public async Task Of_many_writers_at_one_version_exactly_one_wins()
    {
        using IEventStore one = Connect();
        using IEventStore other = Connect();

        for (int version = 1; version <= 10; version++)
        {
            StoredEvent[] rivals = [.. Enumerable.Range(0, 6).Select(i => Logs.Event("p", version, $"[{i}]"))];
            bool[] won = await Task.WhenAll(rivals.Select((rival, i) => Task.Run(async () =>
            {
                IEventStore store = i % 2 == 0 ? one : other;
                bool stored = await store.TryAppendAsync([rival], Cancel);

                // A loser that could not read the winner would take its own last event for lost.
                Assert.Single(await ReadAll(store, "p", rival.Version));
                return stored;
            })));

            Assert.Equal(Assert.Single(rivals.Where((_, i) => won[i])), (await ReadAll(other, "p"))[^1]);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(489)]
    [InlineData(1000)]
    [InlineData(1001)]
    public async Task A_long_log_is_read_in_order_from_any_version(int from)
    {
        using IEventStore store = Connect();
        List<StoredEvent> events = Logs.Chained("p", 1000);
        await store.TryAppendAsync(events, Cancel);

        Assert.Equal(events.Skip(from - 1), await ReadAll(store, "p", from));
    }

    [Fact]
    public async Task Portfolios_with_like_ids_keep_their_own_logs()
    {
        using IEventStore store = Connect();
        string[] ids = ["%", "A", "a", "a ", "a-b"];
        foreach (string id in ids)
        {
            Assert.True(await store.TryAppendAsync(Logs.Chained(id, 2), Cancel));
        }

        Assert.Equal(ids, (await store.ListPortfoliosAsync(Cancel)).Order(StringComparer.Ordinal));
        Assert.Equal(Logs.Chained("a", 2), await ReadAll(store, "a"));
    }

    [Fact]
    public async Task A_very_long_id_is_kept_apart_from_one_that_differs_at_the_end()
    {
        using IEventStore store = Connect();
        string id = new('ß', 2000);

        Assert.True(await store.TryAppendAsync(Logs.Chained(id + "a", 1), Cancel));
        Assert.Empty(await ReadAll(store, id + "b"));
        Assert.Equal([id + "a"], await store.ListPortfoliosAsync(Cancel));
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("[1]")]
    public async Task A_second_append_under_the_same_hash_is_not_taken_for_the_first(string data)
    {
        using IEventStore store = Connect();
        List<StoredEvent> events = Logs.Chained("p", 2);
        await store.TryAppendAsync([events[0]], Cancel);
        await store.TryAppendAsync([events[1]], Cancel);

        Assert.False(await store.TryAppendAsync([events[1] with { Data = data }], Cancel));
        Assert.Equal(events, await ReadAll(store, "p"));
    }

    [Fact]
    public async Task An_event_can_hold_the_largest_portfolio()
    {
        using IEventStore store = Connect();
        StoredEvent large = Logs.Event("p", 1, $"[\"{new string('x', 32 << 20)}\"]");

        Assert.True(await store.TryAppendAsync([large], Cancel));
        Assert.True(large == Assert.Single(await ReadAll(store, "p")));
    }

    [Fact]
    public async Task A_watch_gives_every_head_and_then_what_another_connection_appends()
    {
        using IEventStore watcher = Connect();
        using IEventStore writer = Connect();
        await writer.TryAppendAsync(Logs.Chained("a", 3), Cancel);
        await writer.TryAppendAsync(Logs.Chained("Größe", 1), Cancel);
        await using IAsyncEnumerator<LogGrowth> watch = watcher.SubscribeAsync(Cancel).GetAsyncEnumerator(Cancel);

        await Sees(watch, new("a", 3), new("Größe", 1));
        await writer.TryAppendAsync([Logs.Event("a", 4), Logs.Event("a", 5)], Cancel);
        await writer.TryAppendAsync([Logs.Event("new", 1)], Cancel);
        await Sees(watch, new("a", 5), new("new", 1));
    }

    [Fact]
    public async Task A_watch_of_an_empty_store_waits_for_the_first_event_and_ends_only_when_cancelled()
    {
        using IEventStore store = Connect();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancel);
        await using IAsyncEnumerator<LogGrowth> watch = store.SubscribeAsync(stop.Token).GetAsyncEnumerator(stop.Token);

        Task seen = Sees(watch, new LogGrowth("p", 1));
        await store.TryAppendAsync([Logs.Event("p", 1)], Cancel);
        await seen;
        Task never = Sees(watch, new LogGrowth("p", 2));
        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => never);
    }

    /// <summary>Reads until each of these has been given. No log may be ahead of the version expected.</summary>
    private protected static async Task Sees(IAsyncEnumerator<LogGrowth> watch, params LogGrowth[] expected)
    {
        HashSet<LogGrowth> missing = [.. expected];
        while (missing.Count > 0)
        {
            Assert.True(await watch.MoveNextAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1), Cancel));
            LogGrowth seen = watch.Current;
            Assert.DoesNotContain(expected, log => log.Portfolio == seen.Portfolio && log.Version < seen.Version);
            missing.Remove(seen);
        }
    }

    private protected static async Task<List<StoredEvent>> ReadAll(
        IEventStore store, string portfolio, long from = 1) =>
        await store.ReadAsync(portfolio, from, Cancel).ToListAsync(Cancel);

    private protected static Task<LogDamagedException> AssertDamaged(IEventStore store, long from = 1) =>
        Assert.ThrowsAsync<LogDamagedException>(() => ReadAll(store, "p", from));

    private protected static async Task AssertUnavailable(Func<Task> call, string reason = "") =>
        Assert.Contains(reason, (await Assert.ThrowsAsync<StoreUnavailableException>(call)).Message);
}
