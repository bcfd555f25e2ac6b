using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Storage.Kurrent;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Amsaa.Testing.Daemons;
using Google.Protobuf;
using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>What else must hold of the KurrentDB store, on the fake and on a real server alike.</summary>
public abstract class KurrentContract : EventStoreContract
{
    private const string ValidMetadata = """
        {"format":1,"actor":"http","occurredAt":"2027-01-04T08:00:00.000000Z",
         "recordedAt":"2027-01-04T08:00:01.000000Z","trace":"","hash":""}
        """;

    private readonly string _prefix = $"test{Guid.NewGuid():N}";

    private protected abstract KurrentAddress Address { get; }

    private protected StreamLayout Layout => new(_prefix);

    private protected static string Large(char filler, int length = 2_500_000) => $"[\"{new string(filler, length)}\"]";

    private protected override IEventStore Connect() => new KurrentEventStore(Address, Layout);

    [Fact]
    public async Task The_streams_are_laid_out_as_documented()
    {
        using IEventStore store = Connect();
        StoredEvent small = Logs.Chained("Größe 1/2", 1, """{ "cost": 212.50 }""")[0];
        StoredEvent large = Logs.Event(small.Portfolio, 2, Large('ö', 750_000)) with { Trace = "00-0af7-b7ad-01" };
        large = HashChain.Empty.Follow(small).Seal(large);
        await store.TryAppendAsync([small, large], Cancel);

        StreamEvent[] catalogue = await RawAsync($"{_prefix}.portfolios");
        StreamEvent[] log = await RawAsync($"{_prefix}.log-Gr%C3%B6%C3%9Fe%201%2F2");
        string dataStream = DataStreamOf(log[1]);
        StreamEvent[] parts = await RawAsync(dataStream);
        const string Common = """
            "format":1,"actor":"http","occurredAt":"2027-01-04T08:00:00.000000Z",
            "recordedAt":"2027-01-04T08:00:01.002003Z",
            """;
        string metadata = "{" + Common.ReplaceLineEndings("");
        Assert.Matches($@"^{_prefix}\.data-[0-9a-f]{{32}}$", dataStream);
        Assert.Equal(
            $$"""
            portfolio-listed json {"portfolio":"Größe 1/2"} |
            task-completed json { "cost": 212.50 } |{{metadata}}"trace":"","hash":"{{small.Hash}}"}
            task-completed json {} |{{metadata}}"trace":"{{large.Trace}}","hash":"{{large.Hash}}","dataStream":"DATA"}
            data-part binary 1000000 bytes |
            data-part binary 500004 bytes |
            """,
            string.Join('\n', catalogue.Concat(log).Concat(parts).Select(Show)).Replace(dataStream, "DATA"));
        Assert.Equal(Encoding.UTF8.GetBytes(large.Data), parts.SelectMany(part => part.Data.ToArray()).ToArray());
        Assert.Equal("amsaa.portfolios", new StreamLayout().Catalogue);
        Assert.Equal("amsaa.log-a-b", new StreamLayout().LogOf("a-b"));

        static string Show(StreamEvent entry)
        {
            string data = entry.IsJson
                ? $"json {Encoding.UTF8.GetString(entry.Data.Span)}"
                : $"binary {entry.Data.Length} bytes";
            return $"{entry.Type} {data} |{Encoding.UTF8.GetString(entry.Metadata.Span)}";
        }
    }

    [Fact]
    public async Task Of_two_writers_of_large_batches_one_wins_whole()
    {
        using IEventStore one = Connect();
        using IEventStore other = Connect();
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

        Assert.Equal(from, (await AssertDamaged(store, from)).Version);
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
        Assert.Contains("deleted", (await AssertDamaged(store)).Message);
        await Assert.ThrowsAsync<LogDamagedException>(() => store.TryAppendAsync(Logs.Chained("p", 1), Cancel));
        await using IAsyncEnumerator<LogGrowth> watch = store.SubscribeAsync(Cancel).GetAsyncEnumerator(Cancel);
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

        await AssertUnavailable(() => store.ListPortfoliosAsync(Cancel), "Restore the store");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(long.MaxValue)]
    public async Task An_event_that_has_lost_its_data_is_damaged(long truncateBefore)
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync([Logs.Event("p", 1), Logs.Event("p", 2, Large('x'))], Cancel);

        StreamEvent[] log = await RawAsync(Layout.LogOf("p"));
        await TruncateAsync(DataStreamOf(log[1]), truncateBefore);

        Assert.Equal(2, (await AssertDamaged(store)).Version);
    }

    [Theory]
    [InlineData("{}", ValidMetadata, "")]
    [InlineData("{}", "\"http\"", "null")]
    [InlineData("{}", "2027-01-04T08:00:00.000000Z", "today")]
    [InlineData("{}", "}", ",\"dataStream\":\"$users\"}")]
    [InlineData("\u00FF", "}", "}")]
    public async Task An_event_that_something_else_appended_is_named_after_the_events_before_it(
        string latin1Data, string from, string to)
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync(Logs.Chained("p", 2), Cancel);

        byte[] metadata = Encoding.UTF8.GetBytes(ValidMetadata.Replace(from, to));
        byte[] data = Encoding.Latin1.GetBytes(latin1Data);
        await RawAppendAsync(Layout.LogOf("p"), new StreamEvent("note", data, metadata));

        Assert.Equal(Logs.Chained("p", 2), await store.ReadAsync("p", 1, Cancel).Take(2).ToListAsync(Cancel));
        Assert.Equal(3, (await AssertDamaged(store)).Version);
    }

    [Fact]
    public async Task Probes_and_readers_write_nothing()
    {
        using IEventStore store = Connect();
        using var reader = new KurrentEventStore(Address, Layout, readOnly: true);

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
        await using IAsyncEnumerator<LogGrowth> watch = store.SubscribeAsync(Cancel).GetAsyncEnumerator(Cancel);
        await Sees(watch, [.. ids.Select(id => new LogGrowth(id, 1))]);

        await Task.WhenAll(ids.Select(id => store.TryAppendAsync([Logs.Event(id, 2)], Cancel)));

        await Sees(watch, [.. ids.Select(id => new LogGrowth(id, 2))]);
    }

    private async Task<T> OnLeaderAsync<T>(Func<ClusterNode, CallOptions, Task<T>> call)
    {
        using var cluster = new Cluster(Address);
        return await cluster.RunAsync((leadership, options) => call(leadership.Leader, options), Cancel);
    }

    private static string DataStreamOf(StreamEvent entry) => JsonNode.Parse(entry.Metadata.Span)!.Text("dataStream");

    private async Task<StreamEvent[]> RawAsync(string stream)
    {
        StreamPage page = await OnLeaderAsync((leader, options) => leader.ReadAsync(stream, 0, 100, options));
        return [.. page.Entries.Select(found => found.Entry)];
    }

    private Task<bool> RawAppendAsync(string stream, StreamEvent entry) => OnLeaderAsync(
        (leader, options) => leader.AppendAsync(stream, ClusterNode.AnyRevision, [(Guid.NewGuid(), entry)], options));

    /// <summary>The largest revision is how the server itself records a soft delete.</summary>
    private Task<bool> TruncateAsync(string stream, long before) =>
        RawAppendAsync("$$" + stream, new StreamEvent("$metadata", Encoding.UTF8.GetBytes($$"""{"$tb":{{before}}}""")));

    /// <summary>The product never deletes. On the wire, this request is that of an append with no events.</summary>
    private Task<Empty> TombstoneAsync(string stream)
    {
        var method = new Method<AppendRequest, Empty>(
            MethodType.Unary,
            "event_store.client.streams.Streams",
            "Tombstone",
            Marshal(AppendRequest.Parser),
            Marshal(Empty.Parser));
        var target = new AppendOptions { Stream = new StreamName { Name = stream }, Any = new Empty() };
        var request = new AppendRequest { Options = target };
        return OnLeaderAsync(async (leader, options) =>
            await leader.Channel.CreateCallInvoker().AsyncUnaryCall(method, null, options, request));
    }

    private static Marshaller<T> Marshal<T>(MessageParser<T> parser)
        where T : IMessage<T> => Marshallers.Create(message => message.ToByteArray(), parser.ParseFrom);
}
