using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests;

[Collection<SharedBroker>]
public sealed class ParkedTests(BrokerFixture brokers)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Listing_neither_loses_nor_reorders_nor_wears_out_messages()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);

        // The broker keeps up to 32 consumers in order by chance.
        string[] bodies = [.. Enumerable.Range(0, 40).Select(number => $"bad {number}")];
        foreach (bool isLimited in (bool[])[false, true])
        {
            Dictionary<string, object?> arguments = isLimited ? new() { ["x-delivery-limit"] = 6 } : [];
            arguments["x-queue-type"] = "quorum";
            await lab.Channel.QueueDeleteAsync(AmqpClient.Parked, cancellationToken: Cancel);
            await lab.Channel.QueueDeclareAsync(AmqpClient.Parked, durable: true, exclusive: false, autoDelete: false, arguments, cancellationToken: Cancel);
            await ParkAsync(daemon, lab, bodies);

            JsonNode[][] listings = await Task.WhenAll(Enumerable.Range(0, isLimited ? 15 : 3).Select(_ => ListAsync(daemon)));

            Assert.All(listings, listed => Assert.Equal(bodies, listed.Select(message => message.Text("body"))));
            foreach (string body in bodies)
            {
                Assert.Equal(body, Encoding.UTF8.GetString((await lab.TakeAsync(AmqpClient.Parked)).Body.Span));
            }

            Assert.Empty(await ListAsync(daemon));
        }
    }

    [Fact]
    public async Task An_operator_lists_retries_and_discards_them_with_the_verb()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        Task<Finished> ParkedAsync(params string[] options) => AmsaaProcess.RunAsync(["parked", "--daemon", daemon.Url, .. options]);
        string user = new Uri(broker.Url).UserInfo.Split(':')[0];
        await ParkAsync(daemon, lab, [LabUp("Gro\u0308ße", "other form"), "\u001b[2J" + new string('x', 70_000), LabUp("Größe", "fits"), LabUp("Größe", "unfit", "Lab 9")], user);
        JsonNode[] before = await ListAsync(daemon);
        string[] ids = [.. before.Select(message => message.Text("id"))];

        string shown = (await ParkedAsync()).Output;
        Assert.Contains($"{ids[1]}, from amqp:{user} at {before[1]["parkedAt"]!.GetValue<DateTimeOffset>():u}, 70,004 bytes\n  report: It is over the limit", shown);
        Assert.Contains("\\u001B[2Jxxx", shown);
        Assert.DoesNotContain('\u001b', shown);
        Assert.True(shown.Length < 4_000);

        PortfolioClient portfolio = daemon.Portfolio("Größe");
        await portfolio.StartAsync(Samples.Portfolio());
        Finished one = await ParkedAsync("--retry", ids[2]);
        JsonNode accepted = Assert.Single(await portfolio.EventsAsync("lab-up"));
        Assert.Equal(new Finished(0, $"Retried 1 message.\n  {ids[2]} is accepted, at version {accepted["version"]} of \"Größe\".\n", ""), one);
        Assert.Equal($"amqp:{user}", accepted.Text("actor"));

        Finished all = await ParkedAsync("--retry-all", "--json");
        JsonNode[] retried = [.. JsonNode.Parse(all.Output)!["retried"]!.AsArray()!];
        JsonNode[] after = await ListAsync(daemon);
        Assert.Equal(2, all.ExitCode);
        Assert.Equal([(ids[0], "parked"), (ids[1], "parked"), (ids[3], "rejected")], retried.Select(retry => (retry.Text("id"), retry.Text("result"))));
        Assert.Equal(ids[..2], after.Select(message => message.Text("id")));
        Assert.NotEqual(before[0].Text("reason"), after[0].Text("reason"));
        Assert.Equal((retried[0].Text("reason"), $"amqp:{user}", before[0].Text("parkedAt")), (after[0].Text("reason"), after[0].Text("sender"), after[0].Text("parkedAt")));

        // While another daemon holds them, this one must not say that there are none.
        await lab.Channel.QueueDeclareAsync($"{AmqpClient.Parked}.lock", durable: false, exclusive: true, autoDelete: false, cancellationToken: Cancel);
        Assert.Contains("another daemon", (await PortfolioClient.SendAsync(HttpMethod.Get, $"{daemon.Url}/api/v1/parked")).Expect(HttpStatusCode.ServiceUnavailable).Text("detail"));
        await lab.Channel.QueueDeleteAsync($"{AmqpClient.Parked}.lock", cancellationToken: Cancel);

        Assert.StartsWith($"Discarded {ids[1]}", (await ParkedAsync("--discard", ids[1])).Output);
        await daemon.Process.WaitForTextAsync($"{ids[1]} from amqp:{user} is discarded");
        Assert.Contains("There is no parked message", (await ParkedAsync("--retry", ids[1])).Error);
        Assert.Equal(2, (await ParkedAsync("--retry", "")).ExitCode);
        Assert.Equal(ids[0], Assert.Single(await ListAsync(daemon)).Text("id"));
    }

    [Fact]
    public async Task A_kill_in_the_middle_of_a_retry_loses_nothing_and_a_copy_counts_once()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        string[] reportIds = [.. Enumerable.Range(0, 12).Select(number => $"up-{number}")];

        // Repeats are judged so fast that their acknowledgements outrun the queue.
        string[] bodies = [.. reportIds.Concat(Enumerable.Repeat(reportIds[0], 200)).Select(id => LabUp("late", id))];
        await ParkAsync(daemon, lab, bodies);
        PortfolioClient portfolio = daemon.Portfolio("late");
        await portfolio.StartAsync(Samples.Portfolio());

        // This is what a kill between the copying and the acknowledging of a message leaves.
        BasicGetResult kept = await lab.TakeAsync(AmqpClient.Parked);
        await lab.Channel.BasicPublishAsync("", AmqpClient.Parked, mandatory: true, new BasicProperties(kept.BasicProperties), kept.Body, Cancel);
        await lab.Channel.BasicPublishAsync("", AmqpClient.Parked, mandatory: true, new BasicProperties(kept.BasicProperties), kept.Body, Cancel);
        Assert.Equal(bodies.Length, (await ListAsync(daemon)).Length);

        // With the store locked, the daemon holds every message and can store none.
        using (StoreFile.Lock(daemon.StorePath))
        {
            Task<Answer> retry = PortfolioClient.SendAsync(HttpMethod.Post, $"{daemon.Url}/api/v1/parked/retry");
            await WaitForCountAsync(lab, 0);
            await daemon.Process.KillAsync();
            await Assert.ThrowsAsync<HttpRequestException>(() => retry);
        }

        await daemon.StartAsync();
        await daemon.WaitForReadinessAsync();
        (await PortfolioClient.SendAsync(HttpMethod.Post, $"{daemon.Url}/api/v1/parked/retry")).Expect(HttpStatusCode.OK);

        Assert.Equal(reportIds, (await portfolio.EventsAsync("lab-up")).Select(stored => stored["data"]!.Text("reportId")));
        Assert.Empty(await ListAsync(daemon));
    }

    private static string LabUp(string portfolio, string reportId, string lab = "Lab 1") => $$"""{"type":"lab-up","reportId":"{{reportId}}","portfolio":"{{portfolio}}","lab":"{{lab}}"}""";

    private static async Task ParkAsync(ServedDaemon daemon, AmqpClient lab, string[] bodies, string? user = null)
    {
        foreach (string body in bodies)
        {
            await lab.ReportAsync(body, new BasicProperties { UserId = user });
        }

        await daemon.Process.WaitForTextAsync("is parked");
        await WaitForCountAsync(lab, bodies.Length);
    }

    private static Task WaitForCountAsync(AmqpClient lab, int count) =>
        Eventually.HoldsAsync(async () => await lab.Channel.MessageCountAsync(AmqpClient.Parked) == count, () => $"{count} parked messages");

    private static async Task<JsonNode[]> ListAsync(ServedDaemon daemon) =>
        [.. (await PortfolioClient.SendAsync(HttpMethod.Get, $"{daemon.Url}/api/v1/parked")).Expect(HttpStatusCode.OK)["messages"]!.AsArray()!];
}
