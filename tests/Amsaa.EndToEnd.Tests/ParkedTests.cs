using System.Net;
using System.Text.Json.Nodes;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests;

public sealed class ParkedTests(SharedBroker broker)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Listing_neither_loses_nor_reorders_nor_wears_out_messages()
    {
        VirtualHost host = await broker.TakeAsync();
        await using ServedDaemon daemon = await host.ServeAsync();
        await using AmqpClient lab = await host.ConnectAsync();

        // The broker keeps up to 32 of them in order by chance, so there must be more.
        string[] bodies = [.. Enumerable.Range(0, 40).Select(number => $"bad {number}")];
        foreach ((int? deliveryLimit, int times) in ((int?, int)[])[(null, 3), (6, 15)])
        {
            await lab.DeleteQueueAsync(AmqpClient.Parked);
            await lab.DeclareQuorumQueueAsync(AmqpClient.Parked, deliveryLimit);
            await ParkAsync(daemon, lab, bodies);

            JsonNode[][] listings = await Task.WhenAll(Enumerable.Range(0, times).Select(_ => daemon.ParkedAsync()));

            Assert.All(listings, listed => Assert.Equal(bodies, listed.Texts("body")));
            foreach (string body in bodies)
            {
                Assert.Equal(body, (await lab.TakeAsync(AmqpClient.Parked)).BodyText());
            }

            Assert.Empty(await daemon.ParkedAsync());
        }
    }

    [Fact]
    public async Task An_operator_lists_retries_and_discards_them_from_the_command_line()
    {
        VirtualHost host = await broker.TakeAsync();
        await using ServedDaemon daemon = await host.ServeAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        string sender = $"amqp:{host.User}";
        string[] bodies =
        [
            LabUp("Gro\u0308ße", "other form"),
            "\u001b[2J" + new string('x', 70_000),
            LabUp("Größe", "fits"),
            LabUp("Größe", "unfit", "Lab 9"),
        ];
        await ParkAsync(daemon, lab, bodies, host.User);
        JsonNode[] before = await daemon.ParkedAsync();
        string[] ids = before.Texts("id");

        string shown = (await RunAsync()).Output;
        var parkedAt = (DateTimeOffset)before[1]["parkedAt"]!;
        string heading = $"{ids[1]}, from {sender} at {parkedAt:u}, 70,004 bytes";
        Assert.Contains($"{heading}\n  report: It is over the limit", shown);
        Assert.Contains("\\u001B[2Jxxx", shown);
        Assert.DoesNotContain('\u001b', shown);
        Assert.True(shown.Length < 4_000);

        PortfolioClient portfolio = daemon.Portfolio("Größe");
        await portfolio.StartAsync(Samples.Portfolio());
        Finished one = await RunAsync("--retry", ids[2]);
        JsonNode accepted = Assert.Single(await portfolio.EventsAsync("lab-up"));
        string said = $"Retried 1 message.\n  {ids[2]} is accepted, at version {accepted["version"]} of \"Größe\".\n";
        Assert.Equal(new Finished(0, said, ""), one);
        Assert.Equal(sender, accepted.Text("actor"));

        Finished all = await RunAsync("--retry-all", "--json");
        JsonNode[] retried = JsonNode.Parse(all.Output)!.Items("retried");
        JsonNode[] after = await daemon.ParkedAsync();
        Assert.Equal(2, all.ExitCode);
        Assert.Equal([ids[0], ids[1], ids[3]], retried.Texts("id"));
        Assert.Equal(["parked", "parked", "rejected"], retried.Texts("result"));
        Assert.Equal(ids[..2], after.Texts("id"));
        Assert.NotEqual(before[0].Text("reason"), after[0].Text("reason"));
        Assert.Equal(retried[0].Text("reason"), after[0].Text("reason"));
        Assert.Equal((sender, before[0].Text("parkedAt")), (after[0].Text("sender"), after[0].Text("parkedAt")));

        // While another daemon holds them, this one must not say that there are none.
        const string LockQueue = $"{AmqpClient.Parked}.lock";
        await lab.Channel.QueueDeclareAsync(
            LockQueue, durable: false, exclusive: true, autoDelete: false, cancellationToken: Cancel);
        JsonNode problem = (await daemon.GetAsync("/api/v1/parked")).Expect(HttpStatusCode.ServiceUnavailable);
        Assert.Contains("another daemon", problem.Text("detail"));
        await lab.DeleteQueueAsync(LockQueue);

        Assert.StartsWith($"Discarded {ids[1]}", (await RunAsync("--discard", ids[1])).Output);
        await daemon.Process.WaitForTextAsync($"{ids[1]} from {sender} is discarded");
        Assert.Contains("There is no parked message", (await RunAsync("--retry", ids[1])).Error);
        Assert.Equal(2, (await RunAsync("--retry", "")).ExitCode);
        Assert.Equal(ids[0], Assert.Single(await daemon.ParkedAsync()).Text("id"));

        Task<Finished> RunAsync(params string[] options) =>
            AmsaaProcess.RunAsync(["parked", "--daemon", daemon.Url, .. options]);
    }

    [Fact]
    public async Task A_kill_in_the_middle_of_a_retry_loses_nothing_and_a_copy_counts_once()
    {
        VirtualHost host = await broker.TakeAsync();
        await using ServedDaemon daemon = await host.ServeAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        string[] reportIds = [.. Enumerable.Range(0, 12).Select(number => $"up-{number}")];

        // Repeats are judged so fast that their acknowledgements outrun the queue.
        string[] bodies = [.. reportIds.Concat(Enumerable.Repeat(reportIds[0], 200)).Select(id => LabUp("late", id))];
        await ParkAsync(daemon, lab, bodies);
        PortfolioClient portfolio = daemon.Portfolio("late");
        await portfolio.StartAsync(Samples.Portfolio());

        // A kill between the copying and the acknowledging of a message leaves it in the queue twice.
        BasicGetResult taken = await lab.TakeAsync(AmqpClient.Parked);
        var properties = new BasicProperties(taken.BasicProperties);
        await lab.Channel.BasicPublishAsync("", AmqpClient.Parked, mandatory: true, properties, taken.Body, Cancel);
        await lab.Channel.BasicPublishAsync("", AmqpClient.Parked, mandatory: true, properties, taken.Body, Cancel);
        Assert.Equal(bodies.Length, (await daemon.ParkedAsync()).Length);

        // With the store locked, the daemon holds every message and can store none.
        using (StoreFile.Lock(daemon.StorePath))
        {
            Task<Answer> retry = daemon.PostAsync("/api/v1/parked/retry");
            await WaitForCountAsync(lab, 0);
            await daemon.Process.KillAsync();
            await Assert.ThrowsAsync<HttpRequestException>(() => retry);
        }

        await daemon.StartReadyAsync();
        (await daemon.PostAsync("/api/v1/parked/retry")).Expect(HttpStatusCode.OK);

        Assert.Equal(reportIds, (await portfolio.EventDataAsync("lab-up")).Texts("reportId"));
        Assert.Empty(await daemon.ParkedAsync());
    }

    private static string LabUp(string portfolio, string reportId, string lab = "Lab 1") =>
        $$"""{"type":"lab-up","reportId":"{{reportId}}","portfolio":"{{portfolio}}","lab":"{{lab}}"}""";

    private static async Task ParkAsync(ServedDaemon daemon, AmqpClient lab, string[] bodies, string? user = null)
    {
        foreach (string body in bodies)
        {
            await lab.ReportAsync(body, new BasicProperties { UserId = user });
        }

        await daemon.Process.WaitForTextAsync("is parked");
        await WaitForCountAsync(lab, bodies.Length);
    }

    private static Task WaitForCountAsync(AmqpClient lab, int count) => Eventually.HoldsAsync(
        async () => await lab.Channel.MessageCountAsync(AmqpClient.Parked) == count, () => $"{count} parked messages");
}
