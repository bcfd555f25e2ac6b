using Amsaa.Scheduler.Storage.Kurrent;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Grpc.Core;
using static Amsaa.Scheduler.Storage.Tests.Kurrent.FakeKurrent;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>The contract on a fake cluster of three, and the faults that a real one cannot show on cue.</summary>
public sealed class FakeKurrentTests : KurrentContract, IAsyncLifetime
{
    private readonly FakeKurrent _fake = new(nodes: 3) { Leader = 1 };

    private protected override KurrentAddress Address => KurrentAddress.Parse(
        $"esdb://{_fake.Node(0)}?tls=false&discoveryInterval=5&defaultDeadline=60000&gossipTimeout=60000");

    public async ValueTask InitializeAsync() => await _fake.StartAsync();

    public ValueTask DisposeAsync() => _fake.DisposeAsync();

    [Theory]
    [InlineData(nameof(Fault.AnswerLost))]
    [InlineData(nameof(Fault.NotStored))]
    public async Task Appends_that_each_fail_once_are_stored_once(string fault)
    {
        using IEventStore store = Connect();
        StoredEvent[] events = [Logs.Event("p", 1), Logs.Event("p", 2, Large('x'))];
        _fake.OnAppend = number => number % 2 == 1 ? Enum.Parse<Fault>(fault) : Fault.None;

        Assert.True(await store.TryAppendAsync(events, Cancel));

        Assert.True(events.SequenceEqual(await ReadAll(store, "p")));
        Assert.Equal(["p"], await store.ListPortfoliosAsync(Cancel));
    }

    [Fact]
    public async Task An_append_does_not_lose_to_a_rival_that_never_commits()
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync([Logs.Event("p", 1)], Cancel);
        _fake.OnAppend = number => number < 6 ? Fault.LostToUncommitted : Fault.None;

        Assert.True(await store.TryAppendAsync([Logs.Event("p", 2)], Cancel));
        Assert.Equal(2, (await ReadAll(store, "p")).Count);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public async Task A_writer_that_dies_before_its_last_append_leaves_nothing_to_read(int diesAt)
    {
        using IEventStore doomed = Connect();
        using IEventStore other = Connect();
        using var death = new CancellationTokenSource();
        _fake.OnAppend = number =>
        {
            if (number == diesAt)
            {
                death.Cancel();
            }

            return number == diesAt ? Fault.NotStored : Fault.None;
        };

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => doomed.TryAppendAsync([Logs.Event("p", 1, Large('x'))], death.Token));

        Assert.Empty(await ReadAll(other, "p"));
        Assert.Empty(await other.ListPortfoliosAsync(Cancel));
        StoredEvent next = Logs.Event("p", 1, Large('y'));
        Assert.True(await other.TryAppendAsync([next], Cancel));
        Assert.True(next == Assert.Single(await ReadAll(other, "p")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Appends_follow_a_new_leader_even_when_the_only_seed_has_died(bool died)
    {
        _fake.Leader = 0;
        using IEventStore store = Connect();
        await store.TryAppendAsync([Logs.Event("p", 1)], Cancel);

        _fake.Leader = 2;
        _fake.Down = died ? [0] : [];

        Assert.True(await store.TryAppendAsync([Logs.Event("p", 2)], Cancel));
        Assert.Equal(2, (await ReadAll(store, "p")).Count);
    }

    [Fact]
    public async Task A_deposed_leader_is_neither_read_nor_watched()
    {
        using IEventStore reader = Connect();
        using IEventStore watcher = Connect();
        using IEventStore writer = Connect();
        await reader.TryAppendAsync([Logs.Event("p", 1)], Cancel);
        _fake.Deposed = (1, _fake.Streams.Snapshot());
        await using IAsyncEnumerator<LogGrowth> watch = watcher.SubscribeAsync(Cancel).GetAsyncEnumerator(Cancel);
        await Sees(watch, new LogGrowth("p", 1));

        _fake.Leader = 2;
        await writer.TryAppendAsync([Logs.Event("p", 2)], Cancel);

        Assert.Equal(2, (await ReadAll(reader, "p")).Count);
        await AssertUnavailable(() => Sees(watch, new LogGrowth("p", 2)));
        Assert.Equal(new LogGrowth("p", 2), await watcher.SubscribeAsync(Cancel).FirstAsync(Cancel));
    }

    [Fact]
    public async Task A_leader_without_a_majority_is_not_ready_and_is_not_read()
    {
        ImmutableArray<NodeAddress> leaderOnly = KurrentAddress.Parse($"esdb://{_fake.Node(1)}").Seeds;
        using var store = new KurrentEventStore(Address with { Seeds = leaderOnly }, Layout);
        await store.TryAppendAsync([Logs.Event("p", 1)], Cancel);

        _fake.Down = [0, 2];
        Task<List<StoredEvent>> reading = ReadAll(store, "p");

        await AssertUnavailable(() => store.ProbeAsync(Cancel), "No majority");
        Assert.False(reading.IsCompleted);
        _fake.Down = [0];
        Assert.Single(await reading);
        await store.ProbeAsync(Cancel);
    }

    [Fact]
    public async Task An_election_that_does_not_end_runs_into_the_deadline()
    {
        using var store = new KurrentEventStore(Address with { Deadline = TimeSpan.FromMilliseconds(100) });
        _fake.Down = [1];

        await AssertUnavailable(() => store.TryAppendAsync([Logs.Event("p", 1)], Cancel));
        Assert.Equal(0, _fake.Streams.EventCount);
    }

    [Fact]
    public async Task Every_call_says_when_the_server_has_stopped()
    {
        using IEventStore store = Connect();
        await store.TryAppendAsync([Logs.Event("p", 1)], Cancel);
        await using IAsyncEnumerator<LogGrowth> watch = store.SubscribeAsync(Cancel).GetAsyncEnumerator(Cancel);
        await Sees(watch, new LogGrowth("p", 1));

        await _fake.StopAsync();

        await AssertUnavailable(() => Sees(watch, new LogGrowth("p", 2)));
        await AssertUnavailable(() => ReadAll(store, "p"));
        await AssertUnavailable(() => store.ListPortfoliosAsync(Cancel));
        await AssertUnavailable(() => store.TryAppendAsync([Logs.Event("p", 2)], Cancel));
        await AssertUnavailable(() => store.ProbeAsync(Cancel), "cannot be reached");
    }

    [Fact]
    public async Task A_server_with_a_lower_limit_is_told_which_setting_to_raise()
    {
        using IEventStore store = Connect();
        _fake.MaxAppendBytes = 100_000;

        await AssertUnavailable(() => store.TryAppendAsync([Logs.Event("p", 1, Large('x'))], Cancel), "MaxAppendSize");
        Assert.Empty(await ReadAll(store, "p"));
    }

    [Theory]
    [InlineData(StatusCode.Unauthenticated, "refuses the user name or the password", false)]
    [InlineData(StatusCode.PermissionDenied, "denies access", false)]
    [InlineData(StatusCode.Unimplemented, "is not a KurrentDB server", true)]
    public async Task A_refusal_is_explained(StatusCode status, string expected, bool notAStore)
    {
        using IEventStore store = Connect();
        _fake.Refusal = status;

        Exception error = await Assert.ThrowsAnyAsync<StoreUnavailableException>(() => ReadAll(store, "p"));

        Assert.Contains(expected, error.Message);
        Assert.Equal(notAStore, error is NotAStoreException);
    }
}
