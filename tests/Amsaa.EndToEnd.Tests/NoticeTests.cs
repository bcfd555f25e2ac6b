using System.Net;
using System.Text.Json.Nodes;
using RabbitMQ.Client;

namespace Amsaa.EndToEnd.Tests;

/// <summary>What a lab's queue gets besides start-task.</summary>
[Collection<OneDaemon>]
public sealed class NoticeTests(SharedDaemon shared)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Labs_that_a_revision_adds_have_queues_and_hear_of_rejections_by_command_lab_field_or_user_id()
    {
        (VirtualHost host, ServedDaemon daemon) = await shared.GetAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        PortfolioClient portfolio = daemon.Portfolio("rejections");
        JsonNode command = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1)));
        await portfolio.WaitForEventsAsync("command-dispatched", 1);
        string revised = Samples.Portfolio(projects: 1, labs: 3).Replace("Lab 3", host.User, StringComparison.Ordinal);
        (await portfolio.ReviseAsync(revised, "\"1\"")).Expect(HttpStatusCode.OK);
        string[] queues =
        [
            AmqpClient.QueueOf(portfolio.Id, lab: 1),
            AmqpClient.QueueOf(portfolio.Id, lab: 2),
            $"amsaa.commands.{portfolio.Id}.{host.User}",
        ];

        // The lab has no command, so nothing else would have declared its queue.
        Assert.Equal(0u, await lab.Channel.MessageCountAsync(queues[1], Cancel));

        await lab.ReportAsync(BadReport("by nobody", "unknown"));
        Answer overHttp = await portfolio.ReportAsync(BadReport("over HTTP", command.Text("commandId")));
        overHttp.Expect(HttpStatusCode.Conflict);
        await lab.ReportAsync(BadReport("by command", command.Text("commandId")));
        await lab.ReportAsync(BadReport("by field", "unknown", "Lab 2"));
        await lab.ReportAsync(BadReport("by login", "unknown"), new BasicProperties { UserId = host.User });
        await portfolio.WaitForEventsAsync("lab-notified", 3);

        // The first message is the command, and no lab is told of the first two rejections.
        JsonNode[] notices = (await lab.DrainAsync(queues))[1..];
        JsonNode[] rejections = (await portfolio.EventsAsync("report-rejected"))[2..];
        Assert.Equal(["by command", "by field", "by login"], notices.Texts("reportId"));
        Assert.Equal(["Lab 1", "Lab 2", host.User], notices.Texts("lab"));
        Assert.Equal(["unknown-outcome", "unknown-task", "unknown-task"], notices.Texts("code"));
        Assert.Equal(
            rejections.Select(stored => ("report-rejected", $"{stored["version"]}", stored["data"]!.Text("reason"))),
            notices.Select(notice => (notice.Text("type"), $"{notice["version"]}", notice.Text("reason"))));

        object BadReport(string reportId, string commandId, string? lab = null) => new
        {
            type = "task-completed",
            reportId,
            portfolio = portfolio.Id,
            commandId,
            success = true,
            outcome = "shiny",
            lab,
        };
    }

    [Fact]
    public async Task A_lab_hears_that_a_task_is_off_before_it_is_told_to_start_the_next()
    {
        (VirtualHost host, ServedDaemon daemon) = await shared.GetAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        PortfolioClient portfolio = daemon.Portfolio("cancels");
        await portfolio.StartAsync(Samples.Portfolio(labs: 1));
        string[] causes = ["withdrawn", "aborted", "lost"];
        List<string> expected = [];

        foreach ((int earlier, string cause) in causes.Index())
        {
            await portfolio.WaitForEventsAsync("command-dispatched", earlier + 1);
            string id = await CancelOpenCommandAsync(portfolio, cause);
            expected.AddRange($"start-task {id}", $"cancel-task {id} {cause}");
        }

        await portfolio.WaitForEventsAsync("command-dispatched", causes.Length + 1);
        expected.Add(Assert.Single(await portfolio.CommandsAsync()).Summary());
        JsonNode[] received = await lab.DrainAsync(AmqpClient.QueueOf(portfolio.Id, lab: 1));
        Assert.Equal(expected, received.Select(message => message.Summary()));
        JsonArray listed = (await portfolio.GetAsync("/cancellations")).Expect(HttpStatusCode.OK).AsArray();
        Assert.Equal(listed.AsJson(), received.Where(message => message.Text("type") == "cancel-task").AsJson());
    }

    /// <returns>The command's id.</returns>
    private static async Task<string> CancelOpenCommandAsync(PortfolioClient portfolio, string cause)
    {
        string commandId = Assert.Single(await portfolio.CommandsAsync()).Text("commandId");
        if (cause == "lost")
        {
            foreach (string type in (string[])["lab-down", "lab-up"])
            {
                (await portfolio.ReportAsync(new { type, reportId = type, lab = "Lab 1" })).Expect(HttpStatusCode.OK);
            }
        }
        else
        {
            string action = cause == "aborted" ? "abort" : "withdraw";
            (await portfolio.ActAsync(action, new { commandId, reason = "A test." })).Expect(HttpStatusCode.OK);
        }

        return commandId;
    }
}
