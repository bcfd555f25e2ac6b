using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests;

[Collection<SharedBroker>]
public sealed class ReplicaTests(BrokerFixture brokers)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Replicas_share_the_planning_of_what_one_of_them_was_given_and_one_trace_crosses_them()
    {
        IBroker broker = await brokers.GetAsync();
        await using var one = new ServedDaemon("--broker", broker.Url, "--planner", "priority");
        await using var other = new ServedDaemon("--broker", broker.Url, "--planner", "hc-dp", "--deadline", "50ms") { StorePath = one.StorePath };
        await Task.WhenAll(one.StartAsync(), other.StartAsync());
        await Task.WhenAll(one.WaitForReadinessAsync(), other.WaitForReadinessAsync());
        await using AmqpClient client = await AmqpClient.ConnectAsync(broker);
        await Eventually.HoldsAsync(async () => await client.Channel.ConsumerCountAsync("amsaa.plans", Cancel) == 2, () => "both replicas to take work");

        HashSet<string> planners = [];
        for (int number = 0; number < 4; number++)
        {
            PortfolioClient portfolio = one.Portfolio($"shared-{number}");
            await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1));
            BasicGetResult command = await client.TakeAsync($"amsaa.commands.{portfolio.Id}.Lab_201");
            JsonNode[] events = await portfolio.EventsAsync();
            planners.Add(events[1]["data"]!.Text("planner"));
            Assert.Contains(events[0].Text("trace").Split('-')[1], System.Text.Encoding.UTF8.GetString((byte[])command.BasicProperties.Headers!["traceparent"]!));
        }

        Assert.Equal(["hc-dp", "priority"], planners.Order());
        await Eventually.HoldsAsync(
            async () => (await PortfolioClient.SendAsync(HttpMethod.Get, other.Url + "/metrics")).Body.Contains("status=\"busy\"} 4"), () => "the other replica to count every busy lab");
    }

    [Fact]
    public async Task A_deleted_queue_is_declared_again_and_gets_its_open_command_even_if_its_lab_declares_it_first()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        PortfolioClient portfolio = daemon.Portfolio("deleted");
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());
        string[] queues = ["amsaa.commands.deleted.Lab_201", "amsaa.commands.deleted.Lab_202"];
        await portfolio.WaitForEventsAsync("command-dispatched", 2);

        await lab.Channel.QueueDeleteAsync(queues[0], cancellationToken: Cancel);
        await lab.Channel.QueueDeleteAsync(queues[1], cancellationToken: Cancel);
        await lab.Channel.QueueDeclareAsync(queues[1], true, false, false, new Dictionary<string, object?> { ["x-queue-type"] = "quorum" }, cancellationToken: Cancel);
        await Eventually.HoldsAsync(() => Task.FromResult(queues.All(queue => daemon.Process.Error.Contains($"{queue} had been deleted"))), () => daemon.Process.Error);

        Assert.Equal(commands.Select(command => command.ToJsonString()), (await lab.TakeCommandsAsync(queues)).Select(command => command.ToJsonString()));
        (await portfolio.ReportAsync(Samples.Completion(commands[0]))).Expect(HttpStatusCode.OK);
        Assert.Equal("tox", JsonNode.Parse((await lab.TakeAsync(queues[0])).Body.Span)!.Text("task"));
    }
}
