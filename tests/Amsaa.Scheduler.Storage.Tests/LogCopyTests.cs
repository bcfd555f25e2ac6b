using Amsaa.Scheduler.Storage.Kurrent;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Scheduler.Storage.Tests.Kurrent;

namespace Amsaa.Scheduler.Storage.Tests;

public sealed class LogCopyTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly SqliteEventStore _source;
    private readonly SqliteEventStore _target;

    public LogCopyTests()
    {
        _source = new SqliteEventStore(_folder.PathOf("source.db"));
        _target = new SqliteEventStore(_folder.PathOf("target.db"));
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        _source.Dispose();
        _target.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(700)]
    [InlineData(1200)]
    public async Task A_copy_adds_only_what_the_target_lacks(int held)
    {
        List<StoredEvent> log = Logs.Chained("p", 1200);
        await _source.TryAppendAsync(log, Cancel);
        if (held > 0)
        {
            await _target.TryAppendAsync(log[..held], Cancel);
        }

        Assert.Equal((new HashChain(1200, log[^1].Hash), 1200 - held), await CopyAsync());
        Assert.Equal(log, await ReadAll(_target));
    }

    [Fact]
    public async Task A_copy_that_the_server_cuts_short_goes_on_where_it_stopped_and_comes_back_the_same()
    {
        await using var fake = new FakeKurrent(nodes: 1);
        await fake.StartAsync();
        KurrentAddress address = KurrentAddress.Parse($"esdb://{fake.Node(0)}?tls=false&discoveryInterval=1");
        using var server = new KurrentEventStore(address);
        List<StoredEvent> log = Logs.Chained("p", 1200);
        await _source.TryAppendAsync(log, Cancel);
        fake.OnAppend = number =>
        {
            fake.Down = number == 3 ? [0] : [];
            return number == 3 ? FakeKurrent.Fault.AnswerLost : FakeKurrent.Fault.None;
        };

        await Assert.ThrowsAsync<StoreUnavailableException>(() => LogCopy.RunAsync(_source, server, "p", Cancel));
        fake.Down = [];

        Assert.Equal(200, (await LogCopy.RunAsync(_source, server, "p", Cancel)).Copied);
        await LogCopy.RunAsync(server, _target, "p", Cancel);
        Assert.Equal(log, await ReadAll(_target));
    }

    [Theory]
    [InlineData(2, "[1]", "differs from version 2 on")]
    [InlineData(4, "{}", "goes on past version 3")]
    public async Task A_target_with_a_log_of_its_own_is_left_alone(int length, string lastData, string expected)
    {
        await _source.TryAppendAsync(Logs.Chained("p", 3), Cancel);
        List<StoredEvent> own = Logs.Chained("p", length);
        own[^1] = own[^1] with { Data = lastData };
        await _target.TryAppendAsync(own, Cancel);

        Assert.Contains(expected, (await Assert.ThrowsAsync<LogsDifferException>(CopyAsync)).Message);
        Assert.Equal(own, await ReadAll(_target));
    }

    [Fact]
    public async Task Nothing_of_a_damaged_log_is_copied()
    {
        List<StoredEvent> log = Logs.Chained("p", 1200);
        log[1100] = log[1100] with { Actor = "someone" };
        await _source.TryAppendAsync(log, Cancel);

        Assert.Equal(1101, (await Assert.ThrowsAsync<LogDamagedException>(CopyAsync)).Version);
        Assert.Empty(await ReadAll(_target));
    }

    private Task<(HashChain End, long Copied)> CopyAsync() => LogCopy.RunAsync(_source, _target, "p", Cancel);

    private static async Task<List<StoredEvent>> ReadAll(SqliteEventStore store) =>
        await store.ReadAsync("p", 1, Cancel).ToListAsync(Cancel);
}
