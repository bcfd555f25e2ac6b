using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.EndToEnd.Tests;

[Collection<SharedBroker>]
public sealed class BrokerTests(BrokerFixture brokers)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Bad_messages_are_parked_with_their_reasons_and_the_next_report_is_handled()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        PortfolioClient portfolio = daemon.Portfolio("Größe 1/2.x");
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());
        string id = commands[0].Text("commandId");
        (string Body, string Reason)[] bad =
        [
            ("", "It is empty"),
            ("<report/>", "not valid JSON"),
            ("null", "must be an object"),
            ($$"""{"type":"task-completed","reportId":"1","portfolio":"Größe 1/2.x","commandId":"{{id}}"}""", "success: It is missing"),
            ($$"""{"type":"task-completed","reportId":"2","portfolio":"Größe","commandId":"{{id}}","success":true}""", "no portfolio \"Größe\""),
            ("""{"type":"lab-down","reportId":"3","portfolio":"Größe 1/2.x","room":"Lab 1"}""", "lab: It is missing"),
            (new string(' ', 70_000) + "{}", "limit of 64 KB"),
        ];
        string user = new Uri(broker.Url).UserInfo.Split(':')[0];
        var foreign = new BasicProperties
        {
            ContentType = "not a media type",
            MessageId = "LIMS-1",
            UserId = user,
            Headers = new Dictionary<string, object?> { ["MT-MessageType"] = "urn:message:Lims:Result", ["MT-Host-Info"] = "{", ["traceparent"] = 7 },
        };

        foreach ((string body, _) in bad)
        {
            await lab.ReportAsync(body);
        }

        await lab.ReportAsync(new { type = "task-completed", reportId = "4", portfolio = portfolio.Id, commandId = id, success = true, outcome = "shiny" });
        await lab.ReportAsync(Samples.Completion(commands[0]), foreign);
        await lab.ReportAsync(Samples.Completion(commands[0]), new BasicProperties { ContentType = "application/vnd.masstransit+json" });
        await lab.ReportAsync(Samples.Completion(commands[1]), new BasicProperties { ContentType = "text/plain" });

        Assert.Equal([$"amqp:{user}", "amqp"], (await portfolio.WaitForEventsAsync("task-completed", 2)).Select(e => e.Text("actor")));
        Assert.Equal("unknown-outcome", Assert.Single(await portfolio.EventsAsync("report-rejected"))["data"]!.Text("code"));
        foreach ((string body, string reason) in bad)
        {
            BasicGetResult parked = await lab.TakeAsync(AmqpClient.Parked);
            Assert.Equal(body, Encoding.UTF8.GetString(parked.Body.Span));
            Assert.Contains(reason, Encoding.UTF8.GetString((byte[])parked.BasicProperties.Headers!["MT-Fault-Message"]!));
        }

        Assert.Null(await lab.Channel.BasicGetAsync(AmqpClient.Parked, autoAck: true, Cancel));
    }

    [Fact]
    public async Task A_parked_message_keeps_nothing_that_would_make_the_broker_refuse_or_drop_it()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        string user = new Uri(broker.Url).UserInfo.Split(':')[0];

        await lab.ReportAsync("<report/>", new BasicProperties { UserId = user, Expiration = "600000", MessageId = "LIMS-1" });
        await daemon.Process.WaitForTextAsync("is parked");

        IReadOnlyBasicProperties parked = (await lab.TakeAsync(AmqpClient.Parked)).BasicProperties;
        Assert.Equal((null, null, "LIMS-1"), (parked.UserId, parked.Expiration, parked.MessageId));
        Assert.Equal($"amqp:{user}", Encoding.UTF8.GetString((byte[])parked.Headers!["Amsaa-Actor"]!));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_queue_that_a_lab_declared_first_is_used_as_it_is(bool exclusive)
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        PortfolioClient portfolio = daemon.Portfolio($"own-{exclusive}");
        string queue = $"amsaa.commands.{portfolio.Id}.Lab_201";
        await lab.Channel.QueueDeclareAsync(queue, durable: true, exclusive, autoDelete: false, cancellationToken: Cancel);

        JsonNode command = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1)));

        Assert.Equal(command.ToJsonString(), JsonNode.Parse((await lab.TakeAsync(queue)).Body.Span)!.ToJsonString());
    }

    [Fact]
    public async Task Commands_wait_in_durable_quorum_queues_as_the_API_shows_them()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        PortfolioClient portfolio = daemon.Portfolio("queues");
        JsonNode command = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1)));
        string[] queues = await QueuesAsync(portfolio);

        foreach (string queue in queues)
        {
            // The first call fails unless the daemon declared the queue, and the second unless it is of this kind.
            await lab.Channel.QueueDeclarePassiveAsync(queue, Cancel);
            await lab.Channel.QueueDeclareAsync(queue, true, false, false, new Dictionary<string, object?> { ["x-queue-type"] = "quorum" }, cancellationToken: Cancel);
        }

        JsonNode dispatched = Assert.Single(await portfolio.WaitForEventsAsync("command-dispatched", 1));
        BasicGetResult message = await lab.TakeAsync(dispatched["data"]!.Text("queue"));
        Assert.Equal(command.ToJsonString(), JsonNode.Parse(message.Body.Span)!.ToJsonString());
        Assert.True(message.BasicProperties.Persistent);

        // A queue that has gone is declared again for the next command.
        await Task.WhenAll(queues.Select(queue => lab.Channel.QueueDeleteAsync(queue, cancellationToken: Cancel)));
        await lab.ReportAsync(Samples.Completion(command));
        dispatched = (await portfolio.WaitForEventsAsync("command-dispatched", 2))[1];
        Assert.Equal("tox", JsonNode.Parse((await lab.TakeAsync(dispatched["data"]!.Text("queue"))).Body.Span)!.Text("task"));
    }

    [Fact]
    public async Task A_report_waits_out_a_locked_store_and_a_stop()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        PortfolioClient portfolio = daemon.Portfolio("locked");
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());
        await portfolio.WaitForEventsAsync("command-dispatched", 2);

        using (StoreFile.Lock(daemon.StorePath))
        {
            await lab.ReportAsync(Samples.Completion(commands[0]));
            await lab.ReportAsync(Samples.Completion(commands[1]));
            await daemon.Process.WaitForTextAsync("Waiting for the store");
            Assert.Equal(0, (await daemon.Process.TerminateAsync()).ExitCode);
        }

        await daemon.StartAsync();

        // The queue for parked messages is made only when one is parked.
        Assert.Equal(2, (await portfolio.WaitForEventsAsync("task-completed", 2)).Length);
        await Assert.ThrowsAsync<OperationInterruptedException>(() => lab.Channel.QueueDeclarePassiveAsync(AmqpClient.Parked, Cancel));
    }

    [Fact]
    public async Task While_the_broker_is_away_the_daemon_is_not_ready_and_then_it_catches_up()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon early = await broker.ServeAsync();
        await using var late = new ServedDaemon("--broker", broker.Url, "--planner", "priority", "--deadline", "20ms");
        ServedDaemon[] daemons = [early, late];
        await broker.StopAsync();
        try
        {
            await late.StartAsync();
            foreach (ServedDaemon daemon in daemons)
            {
                Assert.Contains("The broker at amqp://127.0.0.1", await daemon.WaitForReadinessAsync(ready: false));
                await daemon.Portfolio("outage").StartAsync(Samples.Portfolio());
                Assert.Empty(await daemon.Portfolio("outage").EventsAsync("command-dispatched"));
            }
        }
        finally
        {
            await broker.StartAsync();
        }

        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        foreach (ServedDaemon daemon in daemons)
        {
            await daemon.WaitForReadinessAsync();
            await daemon.Portfolio("outage").WaitForEventsAsync("command-dispatched", 2);
        }

        Assert.Equal(4, (await lab.TakeCommandsAsync(await QueuesAsync(late.Portfolio("outage")))).DistinctBy(command => command.Text("commandId")).Count());
    }

    [Fact]
    public async Task A_wrong_password_is_reported_but_never_shown()
    {
        var address = new UriBuilder((await brokers.GetAsync()).Url) { Password = "hunter2-secret" };
        await using var daemon = new ServedDaemon("--broker", address.Uri.AbsoluteUri, "--planner", "priority") { Environment = { ["Logging__LogLevel__MassTransit"] = "Trace" } };
        await daemon.StartAsync();
        await daemon.Process.WaitForTextAsync("Waiting for the broker");

        string readiness = await daemon.WaitForReadinessAsync(ready: false);
        (await PortfolioClient.SendAsync(HttpMethod.Get, daemon.Url + "/health/live")).Expect(HttpStatusCode.OK);
        Finished stopped = await daemon.Process.TerminateAsync();

        Assert.Contains("ACCESS_REFUSED", readiness);
        Assert.DoesNotContain("hunter2", readiness + stopped.Output + stopped.Error);
        Assert.Equal(0, stopped.ExitCode);
    }

    private static async Task<string[]> QueuesAsync(PortfolioClient portfolio) =>
        [.. (await portfolio.StateAsync())["labs"]!.AsArray().Select(lab => lab!.Text("queue"))];
}
