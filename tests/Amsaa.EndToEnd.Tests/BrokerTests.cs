using System.Net;
using System.Text.Json.Nodes;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests;

[Collection<OneDaemon>]
public sealed class BrokerTests(SharedBroker broker, SharedDaemon shared)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Bad_messages_are_parked_with_their_reasons_and_the_next_report_is_handled()
    {
        (VirtualHost host, ServedDaemon daemon) = await shared.GetAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        PortfolioClient portfolio = daemon.Portfolio("Größe 1/2.x");
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());
        string Completion(string reportId, string portfolioId, string more = "") => $$"""
            {"type":"task-completed","reportId":"{{reportId}}","portfolio":"{{portfolioId}}",
             "commandId":"{{commands[0].Text("commandId")}}"{{more}}}
            """;
        (string Body, string Reason)[] bad =
        [
            ("", "It is empty"),
            ("<report/>", "not valid JSON"),
            ("null", "must be an object"),
            (Completion("1", portfolio.Id), "success: It is missing"),
            (Completion("2", "Größe", ",\"success\":true"), "no portfolio \"Größe\""),
            ("""{"type":"lab-down","reportId":"3","portfolio":"Größe 1/2.x","room":"Lab 1"}""", "lab: It is missing"),
            (new string(' ', 70_000) + "{}", "limit of 64 KB"),
        ];
        var foreign = new BasicProperties
        {
            ContentType = "not a media type",
            MessageId = "LIMS-1",
            UserId = host.User,
            Headers = new Dictionary<string, object?>
            {
                ["MT-MessageType"] = "urn:message:Lims:Result",
                ["MT-Host-Info"] = "{",
                ["traceparent"] = 7,
            },
        };
        var massTransit = new BasicProperties { ContentType = "application/vnd.masstransit+json" };

        foreach ((string body, _) in bad)
        {
            await lab.ReportAsync(body);
        }

        await lab.ReportAsync(Completion("4", portfolio.Id, ",\"success\":true,\"outcome\":\"shiny\""));
        await lab.ReportAsync(Samples.Completion(commands[0]), foreign);
        await lab.ReportAsync(Samples.Completion(commands[0]), massTransit);
        await lab.ReportAsync(Samples.Completion(commands[1]), new BasicProperties { ContentType = "text/plain" });

        JsonNode[] completed = await portfolio.WaitForEventsAsync("task-completed", 2);
        Assert.Equal([$"amqp:{host.User}", "amqp"], completed.Texts("actor"));
        Assert.Equal("unknown-outcome", Assert.Single(await portfolio.EventDataAsync("report-rejected")).Text("code"));
        foreach ((string body, string reason) in bad)
        {
            BasicGetResult parked = await lab.TakeAsync(AmqpClient.Parked);
            Assert.Equal(body, parked.BodyText());
            Assert.Contains(reason, parked.Header("MT-Fault-Message"));
        }

        Assert.Null(await lab.Channel.BasicGetAsync(AmqpClient.Parked, autoAck: true, Cancel));
    }

    [Fact]
    public async Task A_parked_message_keeps_nothing_that_would_make_the_broker_refuse_or_drop_it()
    {
        (VirtualHost host, ServedDaemon daemon) = await shared.GetAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        var sent = new BasicProperties
        {
            UserId = host.User,
            Expiration = "600000",
            MessageId = "LIMS-1",
            CorrelationId = "batch-7",
            AppId = "lims",
            ContentType = "text/xml",
        };

        await lab.ReportAsync("<report/>", sent);
        await Eventually.HoldsAsync(() => lab.HasQueueAsync(AmqpClient.Parked), () => daemon.Process.Error);

        BasicGetResult parked = await lab.TakeAsync(AmqpClient.Parked);
        IReadOnlyBasicProperties kept = parked.BasicProperties;
        Assert.Equal((null, null, "LIMS-1"), (kept.UserId, kept.Expiration, kept.MessageId));
        Assert.Equal(("batch-7", "lims", "text/xml"), (kept.CorrelationId, kept.AppId, kept.ContentType));
        Assert.Equal($"amqp:{host.User}", parked.Header("Amsaa-Actor"));
    }

    [Fact]
    public async Task A_report_is_stored_in_the_trace_that_its_lab_began()
    {
        const string TraceId = "4bf92f3577b34da6a3ce929d0e0e4736";
        (VirtualHost host, ServedDaemon daemon) = await shared.GetAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        PortfolioClient portfolio = daemon.Portfolio("traced");
        JsonNode command = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1)));
        Dictionary<string, object?> headers = new() { ["traceparent"] = $"00-{TraceId}-00f067aa0ba902b7-01" };

        await lab.ReportAsync(Samples.Completion(command), new BasicProperties { Headers = headers });

        JsonNode completed = Assert.Single(await portfolio.WaitForEventsAsync("task-completed", 1));
        Assert.StartsWith($"00-{TraceId}-", completed.Text("trace"));
    }

    [Fact]
    public async Task A_queue_that_a_lab_declared_first_is_used_as_it_is_even_if_it_is_exclusive()
    {
        (VirtualHost host, ServedDaemon daemon) = await shared.GetAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        foreach (bool exclusive in (bool[])[false, true])
        {
            PortfolioClient portfolio = daemon.Portfolio($"own-{exclusive}");
            string queue = AmqpClient.QueueOf(portfolio.Id, lab: 1);
            await lab.Channel.QueueDeclareAsync(
                queue, durable: true, exclusive, autoDelete: false, cancellationToken: Cancel);

            JsonNode command = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1)));

            Assert.Equal(command.ToJsonString(), (await lab.TakeJsonAsync(queue)).ToJsonString());
        }
    }

    [Fact]
    public async Task Commands_wait_in_durable_quorum_queues_as_the_API_shows_them()
    {
        (VirtualHost host, ServedDaemon daemon) = await shared.GetAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        PortfolioClient portfolio = daemon.Portfolio("queues");
        JsonNode command = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 2)));
        string[] queues = await portfolio.QueuesAsync();

        Assert.Equal(2, queues.Length);
        foreach (string queue in queues)
        {
            Assert.True(await lab.HasQueueAsync(queue), queue);

            // The broker refuses this if the queue is of another kind.
            await lab.DeclareQuorumQueueAsync(queue);
        }

        JsonNode dispatched = Assert.Single(await portfolio.WaitForEventsAsync("command-dispatched", 1));
        BasicGetResult message = await lab.TakeAsync(dispatched["data"]!.Text("queue"));
        Assert.Equal(command.ToJsonString(), JsonNode.Parse(message.BodyText())!.ToJsonString());
        Assert.True(message.BasicProperties.Persistent);

        // A queue that has gone is declared again for the next command.
        await Task.WhenAll(queues.Select(lab.DeleteQueueAsync));
        await lab.ReportAsync(Samples.Completion(command));
        dispatched = (await portfolio.WaitForEventsAsync("command-dispatched", 2))[1];
        Assert.Equal("tox", (await lab.TakeJsonAsync(dispatched["data"]!.Text("queue"))).Text("task"));
    }

    [Fact]
    public async Task A_deleted_queue_is_declared_again_and_gets_its_open_command_even_if_its_lab_declares_it_first()
    {
        (VirtualHost host, ServedDaemon daemon) = await shared.GetAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        PortfolioClient portfolio = daemon.Portfolio("deleted");
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());
        string[] queues = [AmqpClient.QueueOf(portfolio.Id, lab: 1), AmqpClient.QueueOf(portfolio.Id, lab: 2)];
        await portfolio.WaitForEventsAsync("command-dispatched", 2);

        await lab.DeleteQueueAsync(queues[0]);
        await lab.DeleteQueueAsync(queues[1]);
        await lab.DeclareQuorumQueueAsync(queues[1]);
        await daemon.Process.WaitForTextAsync($"{queues[0]} had been deleted");
        await daemon.Process.WaitForTextAsync($"{queues[1]} had been deleted");

        Assert.Equal(commands.AsJson(), (await lab.DrainAsync(queues)).AsJson());
        (await portfolio.ReportAsync(Samples.Completion(commands[0]))).Expect(HttpStatusCode.OK);
        Assert.Equal("tox", (await lab.TakeJsonAsync(queues[0])).Text("task"));
    }

    [Fact]
    public async Task A_report_waits_out_a_locked_store_and_a_stop()
    {
        VirtualHost host = await broker.TakeAsync();
        await using ServedDaemon daemon = await host.ServeAsync();
        await using AmqpClient lab = await host.ConnectAsync();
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

        Assert.Equal(2, (await portfolio.WaitForEventsAsync("task-completed", 2)).Length);

        // The queue for parked messages is made only when one is parked.
        Assert.False(await lab.HasQueueAsync(AmqpClient.Parked));
    }

    [Fact]
    public async Task A_wrong_password_is_reported_but_never_shown()
    {
        VirtualHost host = await broker.TakeAsync();
        var address = new UriBuilder(host.Url) { Password = "hunter2-secret" };
        await using var daemon = new ServedDaemon("--broker", address.Uri.AbsoluteUri, "--planner", "priority");
        daemon.Environment["Logging__LogLevel__MassTransit"] = "Trace";
        await daemon.StartAsync();
        await daemon.Process.WaitForTextAsync("Waiting for the broker");

        string readiness = await daemon.WaitForReadinessAsync(ready: false);
        (await daemon.GetAsync("/health/live")).Expect(HttpStatusCode.OK);
        Finished stopped = await daemon.Process.TerminateAsync();

        Assert.Contains("ACCESS_REFUSED", readiness);
        Assert.DoesNotContain("hunter2", readiness + stopped.Output + stopped.Error);
        Assert.Equal(0, stopped.ExitCode);
    }
}
