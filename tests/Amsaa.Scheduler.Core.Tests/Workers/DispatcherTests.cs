using System.Collections.Concurrent;
using System.Net;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Scheduler.Core.Tests.Workers;

public sealed class DispatcherTests : StoreTest
{
    [Fact]
    public async Task A_deleted_queue_is_given_its_last_cancellation_again_and_then_its_open_command()
    {
        var queue = new OneQueue();
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(
            HostedDaemon.SettingsFor(StorePath), services => services.AddSingleton<ICommandQueues>(queue));
        Dispatcher dispatcher = daemon.Services.GetRequiredService<Dispatcher>();
        PortfolioClient portfolio = daemon.Portfolio();
        await portfolio.PutAsync(Samples.Portfolio(projects: 1, labs: 1));
        await portfolio.WaitForEventsAsync("command-dispatched", 1);
        (await portfolio.ActAsync("withdraw", new { project = "P1", reason = "Because" })).Expect(HttpStatusCode.OK);
        await portfolio.WaitForEventsAsync("command-dispatched", 2);
        string[] sent = [.. queue.MessageIds];

        queue.Delete();
        dispatcher.Reconnected();
        await dispatcher.WakeAsync(portfolio.Id);

        Assert.Equal([$"cancel-{sent[0]}", sent[^1]], queue.MessageIds);
    }

    private sealed class OneQueue : ICommandQueues
    {
        private volatile bool _isIntact;

        public ConcurrentQueue<string> MessageIds { get; } = new();

        public bool IsConnected => true;

        public void Delete()
        {
            MessageIds.Clear();
            _isIntact = false;
        }

        public Task DeclareAsync(string queue, CancellationToken cancellation) => Task.CompletedTask;

        public Task<bool> IsIntactAsync(string queue, CancellationToken cancellation) => Task.FromResult(_isIntact);

        public async Task RefillAsync(string queue, Func<Task> fill, CancellationToken cancellation)
        {
            await fill();
            _isIntact = true;
        }

        public Task SendAsync(string queue, IMessageToLab message, CancellationToken cancellation)
        {
            MessageIds.Enqueue(message.MessageId);
            return Task.CompletedTask;
        }
    }
}
