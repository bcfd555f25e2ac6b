using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Storage.Kurrent;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Amsaa.Testing.Daemons;
using Google.Protobuf;
using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>What must hold of the KurrentDB store besides the contract, on the fake and on a real server alike.</summary>
public abstract class KurrentContract : EventStoreContract
{
    private readonly string _prefix = $"test{Guid.NewGuid():N}";

    private protected abstract KurrentAddress Address { get; }

    private protected StreamLayout Layout => new(_prefix);

    private protected static string Large(char filler, int length = 2_500_000) => $"[\"{new string(filler, length)}\"]";

    private protected override IEventStore Connect() => new KurrentEventStore(Address, layout: Layout);

    [Fact]
    public async Task The_streams_are_laid_out_as_documented()
    {
        using IEventStore store = Connect();
        StoredEvent small = Logs.Chained("Größe 1/2", 1, """{ "cost": 212.50 }""")[0];
        StoredEvent large = HashChain.Empty.Follow(small).Seal(Logs.Event(small.Portfolio, 2, Large('ö', 750_000)) with { Trace = "00-0af7-b7ad-01" });
        await store.TryAppendAsync([small, large], Cancel);

        StreamEvent[] log = await RawAsync($"{_prefix}.log-Gr%C3%B6%C3%9Fe%201%2F2");
        string dataStream = JsonNode.Parse(log[1].Metadata.Span)!.Text("dataStream");
        StreamEvent[] parts = await RawAsync(dataStream);
        Assert.Matches($@"^{_prefix}\.data-[0-9a-f]{{32}}$", dataStream);
        Assert.Equal(
            $$"""
            portfolio-listed json {"portfolio":"Größe 1/2"} |
            task-completed json { "cost": 212.50 } |{"format":1,"actor":"http","occurredAt":"2027-01-04T08:00:00.000000Z","recordedAt":"2027-01-04T08:00:01.002003Z","trace":"","hash":"{{small.Hash}}"}
            task-completed json {} |{"format":1,"actor":"http","occurredAt":"2027-01-04T08:00:00.000000Z","recordedAt":"2027-01-04T08:00:01.002003Z","trace":"00-0af7-b7ad-01","hash":"{{large.Hash}}","dataStream":"{{dataStream}}"}
            data-part binary 1000000 bytes |
            data-part binary 500004 bytes |
            """,
            string.Join('\n', (await RawAsync($"{_prefix}.portfolios")).Concat(log).Concat(parts).Select(Show)));
        Assert.Equal(Encoding.UTF8.GetBytes(large.Data), parts.SelectMany(part => part.Data.ToArray()).ToArray());
        Assert.Equal("amsaa.portfolios amsaa.log-a-b", $"{new StreamLayout().Catalogue} {new StreamLayout().LogOf("a-b")}");

        static string Show(StreamEvent entry) =>
            $"{entry.Type} {(entry.IsJson ? $"json {Encoding.UTF8.GetString(entry.Data.Span)}" : $"binary {entry.Data.Length} bytes")} |{Encoding.UTF8.GetString(entry.Metadata.Span)}";
    }

    [Fact]
    public async Task Of_two_writers_of_large_batches_one_wins_whole()
    {
        using IEventStore one = Connect(), other = Connect();
        List<StoredEvent>[] rivals = [.. "ab".Select(filler => Logs.Chained("p", 5, Large(filler, 400_000)))];

        bool[] won = await Task.WhenAll(one.TryAppendAsync(rivals[0], Cancel), other.TryAppendAsync(rivals[1], Cancel));

        Assert.True(Assert.Single(rivals.Where((_, i) => won[i])).SequenceEqual(await ReadAll(one, "p")));
        Assert.Equal(["p"], await other.ListPortfoliosAsync(Cancel));
    }

    [Fact]
    public async Task A_batch_that_no_append_could_hold_is_refused_before_anything_is_written()
    {
        using IEventStore store = Connect();

        await Assert.ThrowsAsync<ArgumentException>(() => store.TryAppendAsync(Logs.Chained("p", 5000), Cancel));
        Assert.Empty(await RawAsync(Layout.Catalogue));
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, 1)]
    [InlineData(3, 3)]
    public async Task A_truncated_log_is_damaged(long truncateBefore, long from)
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync(Logs.Chained("p", 3), Cancel);

        await TruncateAsync(Layout.LogOf("p"), truncateBefore);

        Assert.Equal(from, (await Assert.ThrowsAsync<LogDamagedException>(async () => await store.ReadAsync("p", from, Cancel).ToListAsync(Cancel))).Version);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_deleted_log_stays_listed_is_damaged_and_is_not_begun_again(bool forGood)
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync(Logs.Chained("p", 2), Cancel);
        await store.TryAppendAsync(Logs.Chained("q", 1), Cancel);

        await (forGood ? (Task)TombstoneAsync(Layout.LogOf("p")) : TruncateAsync(Layout.LogOf("p"), long.MaxValue));

        Assert.Equal(["p", "q"], await store.ListPortfoliosAsync(Cancel));
        Assert.Contains("deleted", (await Assert.ThrowsAsync<LogDamagedException>(() => ReadAll(store, "p"))).Message);
        await Assert.ThrowsAsync<LogDamagedException>(() => store.TryAppendAsync(Logs.Chained("p", 1), Cancel));
        await using IAsyncEnumerator<LogGrowth> watch = store.WatchAsync(Cancel).GetAsyncEnumerator(Cancel);
        await Sees(watch, new LogGrowth("q", 1));
        await store.TryAppendAsync([Logs.Event("q", 2)], Cancel);
        await Sees(watch, new LogGrowth("q", 2));
    }

    [Fact]
    public async Task A_deleted_catalogue_does_not_pass_for_an_empty_store()
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync(Logs.Chained("p", 1), Cancel);

        await TruncateAsync(Layout.Catalogue, long.MaxValue);

        Assert.Contains("Restore the store", (await Assert.ThrowsAsync<StoreUnavailableException>(() => store.ListPortfoliosAsync(Cancel))).Message);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(long.MaxValue)]
    public async Task An_event_that_has_lost_its_data_is_damaged(long truncateBefore)
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync([Logs.Event("p", 1), Logs.Event("p", 2, Large('x'))], Cancel);

        await TruncateAsync(JsonNode.Parse((await RawAsync(Layout.LogOf("p")))[1].Metadata.Span)!.Text("dataStream"), truncateBefore);

        Assert.Equal(2, (await Assert.ThrowsAsync<LogDamagedException>(() => ReadAll(store, "p"))).Version);
    }

    [Theory]
    [InlineData("{}", "")]
    [InlineData("{}", """{"format":1,"actor":null,"occurredAt":"TIME","recordedAt":"TIME","trace":"","hash":""}""")]
    [InlineData("{}", """{"format":1,"actor":"a","occurredAt":"today","recordedAt":"TIME","trace":"","hash":""}""")]
    [InlineData("{}", """{"format":1,"actor":"a","occurredAt":"TIME","recordedAt":"TIME","trace":"","hash":"","dataStream":"$users"}""")]
    [InlineData("\u00FF", """{"format":1,"actor":"a","occurredAt":"TIME","recordedAt":"TIME","trace":"","hash":""}""")]
    public async Task An_event_that_something_else_appended_is_named_after_the_events_before_it(string latin1Data, string metadata)
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync(Logs.Chained("p", 2), Cancel);

        await RawAppendAsync(Layout.LogOf("p"), new StreamEvent("note", Encoding.Latin1.GetBytes(latin1Data), Encoding.UTF8.GetBytes(metadata.Replace("TIME", "2027-01-04T08:00:00.000000Z"))));

        Assert.Equal(Logs.Chained("p", 2), await store.ReadAsync("p", 1, Cancel).Take(2).ToListAsync(Cancel));
        Assert.Equal(3, (await Assert.ThrowsAsync<LogDamagedException>(() => ReadAll(store, "p"))).Version);
    }

    [Fact]
    public async Task Probes_and_readers_write_nothing()
    {
        using IEventStore store = Connect();
        using var reader = new KurrentEventStore(Address, readOnly: true, Layout);

        await store.ProbeAsync(Cancel);
        Assert.Empty(await reader.ListPortfoliosAsync(Cancel));
        await Assert.ThrowsAsync<InvalidOperationException>(() => reader.TryAppendAsync(Logs.Chained("p", 1), Cancel));

        Assert.Empty(await RawAsync(Layout.Catalogue));
    }

    [Fact]
    public async Task A_watch_follows_more_logs_than_one_connection_carries()
    {
        using IEventStore store = Connect();
        string[] ids = [.. Enumerable.Range(0, 120).Select(i => $"p{i}")];
        await Task.WhenAll(ids.Select(id => store.TryAppendAsync([Logs.Event(id, 1)], Cancel)));
        await using IAsyncEnumerator<LogGrowth> watch = store.WatchAsync(Cancel).GetAsyncEnumerator(Cancel);
        await Sees(watch, [.. ids.Select(id => new LogGrowth(id, 1))]);

        await Task.WhenAll(ids.Select(id => store.TryAppendAsync([Logs.Event(id, 2)], Cancel)));

        await Sees(watch, [.. ids.Select(id => new LogGrowth(id, 2))]);
    }

    private async Task<T> OnLeaderAsync<T>(Func<ClusterNode, CallOptions, Task<T>> call)
    {
        using var cluster = new Cluster(Address);
        return await cluster.RunAsync((leadership, options) => call(leadership.Leader, options), Cancel);
    }

    private async Task<StreamEvent[]> RawAsync(string stream) => [.. (await OnLeaderAsync((leader, options) => leader.ReadAsync(stream, 0, 100, options))).Entries.Select(found => found.Entry)];

    private Task<bool> RawAppendAsync(string stream, StreamEvent entry) => OnLeaderAsync((leader, options) => leader.AppendAsync(stream, ClusterNode.AnyRevision, [(Guid.NewGuid(), entry)], options));

    /// <summary>The largest revision is how the server itself records a soft delete.</summary>
    private Task<bool> TruncateAsync(string stream, long before) => RawAppendAsync("$$" + stream, new StreamEvent("$metadata", Encoding.UTF8.GetBytes($$"""{"$tb":{{before}}}""")));

    /// <summary>The product has no call that deletes. On the wire, this one's request is that of an append with no events.</summary>
    private Task<Mark> TombstoneAsync(string stream) => OnLeaderAsync(async (leader, options) => await leader.Channel.CreateCallInvoker().AsyncUnaryCall(
        new Method<AppendRequest, Mark>(MethodType.Unary, "event_store.client.streams.Streams", "Tombstone", Marshal(AppendRequest.Parser), Marshal(Mark.Parser)),
        null,
        options,
        new AppendRequest { Options = new AppendOptions { Stream = new StreamName { Name = stream }, Any = new Mark() } }));

    private static Marshaller<T> Marshal<T>(MessageParser<T> parser)
        where T : IMessage<T> => Marshallers.Create(message => message.ToByteArray(), parser.ParseFrom);
}
