using System.Text.Json;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Amsaa.Scheduler.Core.Workers;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>Holds the labs' queues, and offers reports and plan requests to replicas until one takes them.</summary>
internal sealed class FakeBroker(World world, Cluster cluster)
{
    private readonly SortedDictionary<string, FakeQueue> _queues = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Action<string>> _listeners = [];
    private readonly HashSet<string> _sent = [];

    // The longer messages wait, the more a deleted queue takes with it.
    private readonly double _longestWaitSeconds = world.Dice.Any([0.05, 0.3, 3]);

    public FakeServer Server { get; } =
        new(world, "broker", Fault.BrokerOutage, reason => new BrokerUnavailableException(reason));

    public FakeConnection ConnectionFor(Node caller) => new(this, caller);

    public void Listen(string queue, Action<string> listener) => _listeners[queue] = listener;

    public Task PublishAsync(SentReport report) =>
        Server.WriteAsync(world.Outside, () => Deliver(report.Id, () => TryConsumeAsync(report)));

    public async Task DeleteQueuesAsync()
    {
        for (; !world.Faults.HaveStopped; await world.SleepAsync(0.5, 1.5))
        {
            _queues.Keys.Where(name => _queues[name].IsIntact).ToList().ForEach(MaybeDelete);
        }
    }

    private void MaybeDelete(string name)
    {
        if (_queues.TryGetValue(name, out FakeQueue? queue)
            && world.Faults.Strikes(Fault.DeletedQueue, queue.IsIntact ? 0.01 : 0.08, name))
        {
            queue.IsDeleted = true;
            _queues[name] = new FakeQueue { IsIntact = world.Bug == Bug.DeletedQueueLooksIntact };
        }
    }

    /// <summary>May delete it first, since that does most harm during the daemon's calls, such as a refill.</summary>
    private FakeQueue Open(string name)
    {
        MaybeDelete(name);
        _queues.TryAdd(name, new FakeQueue());
        return _queues[name];
    }

    private void Mark(string name, FakeQueue filled)
    {
        FakeQueue queue = Open(name);
        queue.IsIntact |= queue == filled || world.Bug == Bug.RefillMarksAnyQueue;
    }

    private void Put(string name, IMessageToLab message)
    {
        if (world.Bug == Bug.ResentCommandGetsNewId
            && message is StartTaskCommand command
            && !_sent.Add(command.CommandId.Value))
        {
            message = command with { CommandId = Guid.NewGuid().ToString() };
        }

        if (world.Bug == Bug.BrokerConfirmsWhatItDropped && world.Dice.Chance(0.05))
        {
            return;
        }

        FakeQueue queue = Open(name);
        string json = JsonSerializer.Serialize(message, message.GetType(), WireJson.Options);
        world.Loop.Note($"queued {json}");
        world.Checker.Queued(json);
        Deliver(name, () =>
        {
            if (queue.IsDeleted)
            {
                world.Reached.Add("a message lost with its queue");
            }
            else
            {
                _listeners[name](json);
            }

            return Task.FromResult(true);
        });
    }

    private void HandOver(string portfolio)
    {
        world.Reached.Add("a plan handed over");
        if (!world.Faults.Strikes(Fault.LostPlanHint, 0.05, portfolio))
        {
            Deliver(
                $"a plan for {portfolio}", () => cluster.TryCallAsync(replica => replica.Decider.TakeAsync(portfolio)));
        }
    }

    private async Task<bool> TryConsumeAsync(SentReport report)
    {
        bool isAcknowledged = world.Bug == Bug.ReportAcknowledgedBeforeStored
            ? await cluster.TryCallAsync(replica => Task.FromResult(replica.ConsumeAsync(report)))
            : await cluster.TryCallAsync(replica => replica.ConsumeAsync(report));
        if (isAcknowledged)
        {
            report.Acknowledge();
        }

        return isAcknowledged;
    }

    /// <summary>At least once, and in no sure order.</summary>
    private void Deliver(string what, Func<Task<bool>> tryDeliver) => world.Outside.Start(async () =>
    {
        bool isAcknowledged;
        do
        {
            bool isHeldBack = world.Faults.Strikes(Fault.Reordering, 0.1, what);
            await world.SleepAsync(0.001, isHeldBack ? 8 : _longestWaitSeconds);

            // The acknowledgement is lost if the broker goes away meanwhile.
            isAcknowledged = Server.IsUp && await tryDeliver() && Server.IsUp;
        }
        while (!isAcknowledged || world.Faults.Strikes(Fault.Duplicate, 0.1, what));
    });

    internal sealed class FakeConnection(FakeBroker broker, Node caller) : ICommandQueues, IPlanRequests
    {
        public bool IsConnected => broker.Server.IsUp;

        public Task DeclareAsync(string queue, CancellationToken cancellation) =>
            broker.Server.WriteAsync(caller, () => broker.Open(queue));

        public Task<bool> IsIntactAsync(string queue, CancellationToken cancellation) =>
            broker.Server.ReadAsync(caller, () => broker.Open(queue).IsIntact);

        public async Task RefillAsync(string queue, Func<Task> fill, CancellationToken cancellation)
        {
            FakeQueue filled = await broker.Server.WriteAsync(caller, () => broker.Open(queue));
            await fill();
            await broker.Server.WriteAsync(caller, () => broker.Mark(queue, filled));
        }

        public Task SendAsync(string queue, IMessageToLab message, CancellationToken cancellation) =>
            broker.Server.WriteAsync(caller, () => broker.Put(queue, message));

        public async Task<bool> TryHandOverAsync(string portfolio, CancellationToken cancellation)
        {
            try
            {
                await broker.Server.WriteAsync(caller, () => broker.HandOver(portfolio));
                return true;
            }
            catch (BrokerUnavailableException)
            {
                return false;
            }
        }
    }

    private sealed class FakeQueue
    {
        public bool IsIntact { get; set; }

        public bool IsDeleted { get; set; }
    }
}
