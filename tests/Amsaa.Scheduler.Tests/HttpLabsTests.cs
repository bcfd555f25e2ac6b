using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.SimulatedLabs;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.Time.Testing;

namespace Amsaa.Scheduler.Tests;

public sealed class HttpLabsTests : StoreTest
{
    [Fact]
    public async Task They_end_running_work_and_drop_what_is_cancelled_and_warn_of_rejections_and_unknown_tasks()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        JsonNode unknownCommand = Assert.Single(await portfolio.StartAsync(WithThreeRunning(projects: 4)));
        Portfolio known = PortfolioReader.Read(Encoding.UTF8.GetBytes(WithThreeRunning(projects: 3))).Portfolio!;
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        List<string> warnings = [];
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var labs = new HttpLabs(http, portfolio.Url, known, new FakeLabWork(known, seed: 0), clock, warnings.Add);

        await labs.PollAsync(TestContext.Current.CancellationToken);
        (await portfolio.ActAsync("pause", new { reason = "No more commands." })).Expect(HttpStatusCode.OK);
        (await portfolio.ActAsync("abort", new { project = "P1", reason = "Spoilt." })).Expect(HttpStatusCode.OK);
        object byHand =
            new { type = "task-completed", reportId = "by hand", project = "P2", task = "screen", success = false };
        (await portfolio.ReportAsync(byHand)).Expect(HttpStatusCode.OK);
        clock.Advance(TimeSpan.FromDays(3));
        await labs.PollAsync(TestContext.Current.CancellationToken);

        JsonNode[] completed = await portfolio.EventsAsync("task-completed");
        JsonNode declined = Assert.Single(await portfolio.EventsAsync("task-declined"));
        IEnumerable<string> reportIds = completed.Select(stored => stored["data"]!.Text("reportId"));
        Assert.Equal(["by hand", "simulated-at-start-P3"], reportIds);
        Assert.Equal(unknownCommand.Text("commandId"), declined["data"]!.Text("commandId"));
        const string Rejected = "Lab 2: report simulated-at-start-P2 was rejected";
        Assert.Collection(
            warnings,
            line => Assert.StartsWith("Lab 4: declined P4 screen", line),
            line => Assert.Equal("Lab 1: cancelled P1 screen, which was aborted", line),
            line => Assert.StartsWith($"{Rejected}: The task \"screen\" of project \"P2\" is not running", line));
    }

    private static string WithThreeRunning(int projects)
    {
        JsonNode file = JsonNode.Parse(Samples.Portfolio(projects, labs: 4))!;
        for (int index = 0; index < 3; index++)
        {
            file["projects"]![index]!["running"] = new JsonObject { ["task"] = "screen", ["lab"] = $"Lab {index + 1}" };
        }

        return file.ToJsonString();
    }
}
