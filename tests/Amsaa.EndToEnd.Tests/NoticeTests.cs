using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests;

/// <summary>What a lab's queue gets besides start-task.</summary>
[Collection<SharedBroker>]
public sealed class NoticeTests(BrokerFixture brokers)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Labs_that_a_revision_adds_have_queues_and_hear_of_rejections_by_command_lab_field_or_user_id()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        string user = new Uri(broker.Url).UserInfo.Split(':')[0];
        PortfolioClient portfolio = daemon.Portfolio("rejections");
        JsonNode command = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1)));
        await portfolio.WaitForEventsAsync("command-dispatched", 1);
        await ReviseAsync(portfolio, Samples.Portfolio(projects: 1, labs: 3).Replace("Lab 3", user, StringComparison.Ordinal));

        // The lab has no command, so nothing else would have declared its queue.
        Assert.Equal(0u, await lab.Channel.MessageCountAsync("amsaa.commands.rejections.Lab_202", Cancel));
        object Report(string reportId, string commandId, string? lab = null) =>
            new { type = "task-completed", reportId, portfolio = portfolio.Id, commandId, success = true, outcome = "shiny", lab };

        await lab.ReportAsync(Report("by nobody", "unknown"));
        (await portfolio.ReportAsync(Report("over HTTP", command.Text("commandId")))).Expect(HttpStatusCode.Conflict);
        await lab.ReportAsync(Report("by command", command.Text("commandId")));
        await lab.ReportAsync(Report("by field", "unknown", "Lab 2"));
        await lab.ReportAsync(Report("by login", "unknown"), new BasicProperties { UserId = user });
        await portfolio.WaitForEventsAsync("lab-notified", 3);

        JsonNode[] told = (await lab.TakeCommandsAsync(["amsaa.commands.rejections.Lab_201", "amsaa.commands.rejections.Lab_202", $"amsaa.commands.rejections.{user}"]))[1..];
        JsonNode[] stored = (await portfolio.EventsAsync("report-rejected"))[2..];
        Assert.Equal(
            [("by command", "Lab 1", "unknown-outcome"), ("by field", "Lab 2", "unknown-task"), ("by login", user, "unknown-task")],
            told.Select(notice => (notice.Text("reportId"), notice.Text("lab"), notice.Text("code"))));
        Assert.Equal(
            stored.Select(fact => ("report-rejected", $"{fact["version"]}", fact["data"]!.Text("reason"))),
            told.Select(notice => (notice.Text("type"), $"{notice["version"]}", notice.Text("reason"))));
    }

    [Fact]
    public async Task A_lab_hears_that_a_task_is_off_before_it_is_told_to_start_the_next()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        PortfolioClient portfolio = daemon.Portfolio("cancels");
        await portfolio.StartAsync(Samples.Portfolio(labs: 1));
        List<string> expected = [];

        foreach (string cause in (string[])["withdrawn", "aborted", "lost"])
        {
            await portfolio.WaitForEventsAsync("command-dispatched", (expected.Count / 2) + 1);
            string id = await CallOffAsync(portfolio, cause);
            expected.AddRange($"start-task {id} ", $"cancel-task {id} {cause}");
        }

        await portfolio.WaitForEventsAsync("command-dispatched", 4);
        JsonNode[] heard = await lab.TakeCommandsAsync(["amsaa.commands.cancels.Lab_201"]);
        Assert.Equal([.. expected, Gist(Assert.Single(await portfolio.CommandsAsync()))], heard.Select(Gist));
        Assert.Equal(
            (await portfolio.GetAsync("/cancellations")).Expect(HttpStatusCode.OK).AsArray().Select(cancel => cancel!.ToJsonString()),
            heard.Where(message => message.Text("type") == "cancel-task").Select(cancel => cancel.ToJsonString()));
    }

    [Fact]
    public async Task What_a_lab_must_hear_and_a_new_labs_queue_outlast_an_outage_and_a_kill()
    {
        IBroker broker = await brokers.GetAsync();
        await using ServedDaemon daemon = await broker.ServeAsync();
        PortfolioClient portfolio = daemon.Portfolio("outlast");
        JsonNode first = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1)));
        await portfolio.WaitForEventsAsync("command-dispatched", 1);
        await using (AmqpClient early = await AmqpClient.ConnectAsync(broker))
        {
            // A queue that takes nothing leaves the rejection stored but unsent.
            Dictionary<string, object?> full = new() { ["x-max-length"] = 0, ["x-overflow"] = "reject-publish" };
            await early.Channel.QueueDeleteAsync("amsaa.commands.outlast.Lab_201", cancellationToken: Cancel);
            await early.Channel.QueueDeclareAsync("amsaa.commands.outlast.Lab_201", durable: false, exclusive: false, autoDelete: false, full, cancellationToken: Cancel);
            await early.ReportAsync(new { type = "task-started", reportId = "wrong", portfolio = portfolio.Id, commandId = "unknown" });
            await daemon.Process.WaitForTextAsync("is put off");
        }

        await broker.StopAsync();
        try
        {
            await CallOffAsync(portfolio, "withdrawn");
            await portfolio.WaitForStatusAsync("running");
            await ReviseAsync(portfolio, Samples.Portfolio(projects: 1, labs: 2));
            (await PortfolioClient.SendAsync(HttpMethod.Get, $"{daemon.Url}/api/v1/parked")).Expect(HttpStatusCode.ServiceUnavailable);
            Assert.Empty(await portfolio.EventsAsync("lab-notified"));
            await daemon.Process.KillAsync();
            await daemon.StartAsync();
        }
        finally
        {
            await broker.StartAsync();
        }

        await daemon.WaitForReadinessAsync();
        await portfolio.WaitForEventsAsync("command-dispatched", 2);
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);

        // An idle lab's queue is declared after the commands have gone.
        await lab.WaitForQueueAsync("amsaa.commands.outlast.Lab_202");
        Assert.Equal(
            ["report-rejected  ", $"cancel-task {first.Text("commandId")} withdrawn", Gist(Assert.Single(await portfolio.CommandsAsync()))],
            (await lab.TakeCommandsAsync(["amsaa.commands.outlast.Lab_201", "amsaa.commands.outlast.Lab_202"])).Select(Gist));
    }

    private static string Gist(JsonNode message) => $"{message["type"]} {message["commandId"]} {message["cause"]}";

    private static async Task ReviseAsync(PortfolioClient portfolio, string file) =>
        (await PortfolioClient.SendAsync(HttpMethod.Put, $"{portfolio.Url}?reason=more", file, ("If-Match", "\"1\""))).Expect(HttpStatusCode.OK);

    /// <returns>The id of the one open command, which is now off.</returns>
    private static async Task<string> CallOffAsync(PortfolioClient portfolio, string cause)
    {
        string commandId = Assert.Single(await portfolio.CommandsAsync()).Text("commandId");
        if (cause == "lost")
        {
            (await portfolio.ReportAsync(new { type = "lab-down", reportId = "down", lab = "Lab 1" })).Expect(HttpStatusCode.OK);
            (await portfolio.ReportAsync(new { type = "lab-up", reportId = "up", lab = "Lab 1" })).Expect(HttpStatusCode.OK);
        }
        else
        {
            (await portfolio.ActAsync(cause == "aborted" ? "abort" : "withdraw", new { commandId, reason = "A test." })).Expect(HttpStatusCode.OK);
        }

        return commandId;
    }
}
