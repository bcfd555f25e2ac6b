using System.Runtime.CompilerServices;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>The logs that all replicas share. The checker sees each event at the instant when it is stored.</summary>
internal sealed class FakeStore
{
    private readonly World _world;
    private readonly SortedDictionary<string, List<StoredEvent>> _logs = new(StringComparer.Ordinal);
    private TaskCompletionSource _changed = new();

    public FakeStore(World world)
    {
        _world = world;
        Server = new FakeServer(world, "store", Fault.StoreOutage, reason => new StoreUnavailableException(reason));
        Server.WentOrCame += TellSubscribers;
    }

    public FakeServer Server { get; }

    public TimeSpan LastAppendAt { get; private set; }

    public IEventStore ConnectionFor(Node caller) => new FakeConnection(this, caller);

    private bool Append(IReadOnlyList<StoredEvent> events)
    {
        string portfolio = events[0].Portfolio;
        List<StoredEvent> log = _logs.GetValueOrDefault(portfolio) ?? [];
        if (events[0].Version != log.Count + 1 && _world.Bug != Bug.StoreIgnoresExpectedVersion)
        {
            _world.Reached.Add("a lost race to append");
            return false;
        }

        foreach (StoredEvent stored in events)
        {
            log.Add(stored with { Version = log.Count + 1 });
            _world.Reached.Add(stored.Type);
            _world.Loop.Note($"stored {portfolio} {log.Count} {stored.Type} {stored.Data}");
            _world.Checker.Stored(portfolio, log.Count, stored.Type, stored.RecordedAt, stored.Data);
        }

        _logs[portfolio] = log;
        LastAppendAt = _world.Loop.Now;
        TellSubscribers();
        return true;
    }

    private StoredEvent[] From(string portfolio, long version) =>
        [.. _logs.GetValueOrDefault(portfolio)?.Skip((int)version - 1) ?? []];

    private (LogGrowth[] Ends, Task Changed) Ends() =>
        ([.. _logs.Select(log => new LogGrowth(log.Key, log.Value.Count))], _changed.Task);

    private void TellSubscribers()
    {
        TaskCompletionSource changed = _changed;
        _changed = new TaskCompletionSource();
        changed.SetResult();
    }

    private sealed class FakeConnection(FakeStore store, Node caller) : IEventStore
    {
        public Task<bool> TryAppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation)
        {
            StoredEvent[] sent = [.. events];
            return store.Server.WriteAsync(caller, () => store.Append(sent));
        }

        public async IAsyncEnumerable<StoredEvent> ReadAsync(
            string portfolio, long fromVersion, [EnumeratorCancellation] CancellationToken cancellation)
        {
            StoredEvent[] events = await store.Server.ReadAsync(caller, () => store.From(portfolio, fromVersion));
            foreach (StoredEvent stored in events)
            {
                yield return stored;
            }
        }

        public Task<IReadOnlyList<string>> ListPortfoliosAsync(CancellationToken cancellation) =>
            store.Server.ReadAsync<IReadOnlyList<string>>(caller, () => [.. store._logs.Keys]);

        public async IAsyncEnumerable<LogGrowth> SubscribeAsync([EnumeratorCancellation] CancellationToken cancellation)
        {
            LogGrowth[] told = [];
            while (true)
            {
                (LogGrowth[] ends, Task changed) = await store.Server.ReadAsync(caller, store.Ends);
                foreach (LogGrowth end in ends.Except(told))
                {
                    yield return end;
                }

                told = ends;
                await changed;
            }
        }

        public Task ProbeAsync(CancellationToken cancellation) => store.Server.ReadAsync(caller, () => true);

        public void Dispose()
        {
        }
    }
}
