using System.Net;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.Faults;

[Collection<Restarts>]
public sealed class BrokerOutageTests(RestartableBroker broker)
{
    [Fact]
    public async Task While_the_broker_is_away_the_daemon_is_not_ready_and_then_it_catches_up()
    {
        const string Id = "outage";
        VirtualHost host = await broker.TakeAsync();
        await using ServedDaemon early = await host.ServeAsync();
        await using ServedDaemon late = host.NewDaemon();
        ServedDaemon[] daemons = [early, late];

        await WhileStoppedAsync(host, async () =>
        {
            await late.StartAsync();
            foreach (ServedDaemon daemon in daemons)
            {
                Assert.Contains("The broker at amqp://127.0.0.1", await daemon.WaitForReadinessAsync(ready: false));
                await daemon.Portfolio(Id).StartAsync(Samples.Portfolio());
                Assert.Empty(await daemon.Portfolio(Id).EventsAsync("command-dispatched"));
            }
        });

        foreach (ServedDaemon daemon in daemons)
        {
            await daemon.WaitForReadinessAsync();
            await daemon.Portfolio(Id).WaitForEventsAsync("command-dispatched", 2);
        }

        await using AmqpClient lab = await host.ConnectAsync();
        JsonNode[] commands = await lab.DrainAsync(await late.Portfolio(Id).QueuesAsync());
        Assert.Equal(4, commands.Texts("commandId").Distinct().Count());
    }

    [Fact]
    public async Task What_a_lab_must_hear_and_a_new_labs_queue_outlast_an_outage_and_a_kill()
    {
        VirtualHost host = await broker.TakeAsync();
        await using ServedDaemon daemon = await host.ServeAsync();
        PortfolioClient portfolio = daemon.Portfolio("outlast");
        string firstQueue = AmqpClient.QueueOf(portfolio.Id, lab: 1);
        string addedQueue = AmqpClient.QueueOf(portfolio.Id, lab: 2);
        JsonNode first = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1)));
        string commandId = first.Text("commandId");
        await portfolio.WaitForEventsAsync("command-dispatched", 1);
        await using (AmqpClient early = await host.ConnectAsync())
        {
            // This leaves the rejection stored but unsent.
            await BlockUntilRestartAsync(early, firstQueue);
            await early.ReportAsync(
                new { type = "task-started", reportId = "wrong", portfolio = portfolio.Id, commandId = "unknown" });
            await daemon.Process.WaitForTextAsync("is put off");
        }

        await WhileStoppedAsync(host, async () =>
        {
            (await portfolio.ActAsync("withdraw", new { commandId, reason = "A test." })).Expect(HttpStatusCode.OK);
            await portfolio.WaitForStatusAsync("running");
            (await portfolio.ReviseAsync(Samples.Portfolio(projects: 1, labs: 2), "\"1\"")).Expect(HttpStatusCode.OK);
            (await daemon.GetAsync("/api/v1/parked")).Expect(HttpStatusCode.ServiceUnavailable);
            Assert.Empty(await portfolio.EventsAsync("lab-notified"));
            await daemon.Process.KillAsync();
            await daemon.StartAsync();
        });

        await daemon.WaitForReadinessAsync();
        await portfolio.WaitForEventsAsync("command-dispatched", 2);
        await using AmqpClient lab = await host.ConnectAsync();

        // An idle lab's queue is declared after the commands have gone.
        await Eventually.HoldsAsync(() => lab.HasQueueAsync(addedQueue), () => $"the queue {addedQueue}");
        JsonNode next = Assert.Single(await portfolio.CommandsAsync());
        JsonNode[] received = await lab.DrainAsync(firstQueue, addedQueue);
        Assert.Equal(
            ["report-rejected", $"cancel-task {commandId} withdrawn", next.Summary()],
            received.Select(message => message.Summary()));
    }

    /// <summary>Replaces the queue with one that takes no message, and that the broker forgets when it stops.</summary>
    private static async Task BlockUntilRestartAsync(AmqpClient client, string queue)
    {
        Dictionary<string, object?> full = new() { ["x-max-length"] = 0, ["x-overflow"] = "reject-publish" };
        await client.DeleteQueueAsync(queue);
        await client.Channel.QueueDeclareAsync(queue, durable: false, exclusive: false, autoDelete: false, full);
    }

    private static async Task WhileStoppedAsync(VirtualHost host, Func<Task> work)
    {
        await host.Broker.StopAsync();
        try
        {
            await work();
        }
        finally
        {
            await host.Broker.StartAsync();
        }
    }
}
