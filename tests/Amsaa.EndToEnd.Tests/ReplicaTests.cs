using System.Text.Json.Nodes;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests;

public sealed class ReplicaTests(SharedBroker broker)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Replicas_share_the_planning_of_what_one_of_them_was_given_and_one_trace_crosses_them()
    {
        VirtualHost host = await broker.TakeAsync();
        await using var one = new ServedDaemon("--broker", host.Url, "--planner", "priority");
        await using var other = new ServedDaemon("--broker", host.Url, "--planner", "hc-dp", "--deadline", "50ms")
        {
            StorePath = one.StorePath,
        };
        await Task.WhenAll(one.StartReadyAsync(), other.StartReadyAsync());
        await using AmqpClient client = await host.ConnectAsync();
        await Eventually.HoldsAsync(
            async () => await client.Channel.ConsumerCountAsync("amsaa.plans", Cancel) == 2,
            () => "both replicas to take work");

        HashSet<string> planners = [];
        for (int number = 0; number < 4; number++)
        {
            PortfolioClient portfolio = one.Portfolio($"shared-{number}");
            await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1));
            BasicGetResult command = await client.TakeAsync(AmqpClient.QueueOf(portfolio.Id, lab: 1));
            JsonNode[] events = await portfolio.EventsAsync();
            planners.Add(events[1]["data"]!.Text("planner"));
            string traceId = events[0].Text("trace").Split('-')[1];
            Assert.Contains(traceId, command.Header("traceparent"));
        }

        Assert.Equal(["hc-dp", "priority"], planners.Order());
        await other.WaitForMetricsAsync("status=\"busy\"} 4");
    }
}
