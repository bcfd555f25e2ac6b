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
    public async Task They_end_running_work_and_drop_what_is_cancelled_and_tell_of_rejections_and_unknown_tasks()
    {
        static string Underway(int projects) => Enumerable.Range(1, 3).Aggregate(
            Samples.Portfolio(projects, labs: 4), (file, n) => file.Replace($"\"P{n}\",", $$"""  "P{{n}}", "running": {"task": "screen", "lab": "Lab {{n}}"},""", StringComparison.Ordinal));
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        JsonNode stranger = Assert.Single(await portfolio.StartAsync(Underway(projects: 4)));
        Portfolio known = PortfolioReader.Read(Encoding.UTF8.GetBytes(Underway(projects: 3))).Portfolio!;
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        List<string> told = [];
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var labs = new HttpLabs(http, portfolio.Url, known, new FakeLabWork(known, seed: 0), clock, told.Add);

        await labs.PollAsync(TestContext.Current.CancellationToken);
        (await portfolio.ActAsync("pause", new { reason = "No more commands." })).Expect(HttpStatusCode.OK);
        (await portfolio.ActAsync("abort", new { project = "P1", reason = "Spoilt." })).Expect(HttpStatusCode.OK);
        (await portfolio.ReportAsync(new { type = "task-completed", reportId = "by hand", project = "P2", task = "screen", success = false })).Expect(HttpStatusCode.OK);
        clock.Advance(TimeSpan.FromDays(3));
        await labs.PollAsync(TestContext.Current.CancellationToken);

        Assert.Equal(["by hand", "simulated-at-start-P3"], (await portfolio.EventsAsync("task-completed")).Select(stored => stored["data"]!.Text("reportId")));
        Assert.Equal(stranger.Text("commandId"), Assert.Single(await portfolio.EventsAsync("task-declined"))["data"]!.Text("commandId"));
        Assert.Collection(
            told,
            line => Assert.StartsWith("Lab 4: declined P4 screen", line),
            line => Assert.Equal("Lab 1: cancelled P1 screen, which was aborted", line),
            line => Assert.StartsWith("Lab 2: report simulated-at-start-P2 was rejected: The task \"screen\" of project \"P2\" is not running", line));
    }
}
