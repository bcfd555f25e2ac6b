using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests.Faults;

/// <summary>A limit on the size of the daemon's files stands for a full disk, since any user can set one on their own process.</summary>
[Collection<SharedBroker>]
public sealed class FullDiskTests(BrokerFixture brokers)
{
    private const string Prlimit = "/usr/bin/prlimit";

    [Fact]
    public async Task Nothing_is_acknowledged_that_is_not_stored_and_work_goes_on_when_there_is_room()
    {
        Prerequisite.Require(File.Exists(Prlimit), "This test needs Linux, with prlimit: apt-get install util-linux.");
        IBroker broker = await brokers.GetAsync();
        await broker.ClearAsync();

        // With the signal ignored, a write past the limit fails as on a full disk, instead of killing the process.
        await using var daemon = new ServedDaemon("--broker", broker.Url, "--planner", "priority") { Launcher = ["/bin/sh", "-c", "trap '' XFSZ; exec \"$@\"", "sh"] };
        await daemon.StartAsync();
        await daemon.WaitForReadinessAsync();
        await using AmqpClient lab = await AmqpClient.ConnectAsync(broker);
        PortfolioClient portfolio = daemon.Portfolio("full-disk");
        JsonNode command = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1)));

        await LimitAsync(daemon, $"{new FileInfo(daemon.StorePath + "-wal").Length + 100_000}");
        int acknowledged = 0;
        Answer answer;
        while ((answer = await portfolio.ReportAsync(LabUp(acknowledged))).Status == HttpStatusCode.OK)
        {
            Assert.True(++acknowledged < 100, "The limit never stopped a write.");
        }

        answer.Expect(HttpStatusCode.ServiceUnavailable);
        Assert.Contains("cannot be used", JsonNode.Parse(await daemon.WaitForReadinessAsync(ready: false))!["checks"]!.Text("store"));
        await daemon.Process.WaitForTextAsync("Waiting for the store");
        await lab.ReportAsync(Samples.Completion(command));
        await Eventually.HoldsAsync(
            async () => Regex.IsMatch((await PortfolioClient.SendAsync(HttpMethod.Get, daemon.Url + "/metrics")).Body, @"amsaa_store_failures_total\S* ([3-9]|\d\d)"),
            () => "the queued report to be tried twice");
        Finished export = await AmsaaProcess.RunAsync("export", "--store", $"sqlite:{daemon.StorePath}", "--portfolio", portfolio.Id, "--json");
        Assert.Equal(ReportIds(acknowledged), JsonNode.Parse(export.Output)!["events"]!.AsArray().Select(stored => (string)stored!["data"]!["reportId"]).OfType<string>());

        await LimitAsync(daemon, "unlimited");
        await daemon.WaitForReadinessAsync();
        (await portfolio.ReportAsync(LabUp(acknowledged))).Expect(HttpStatusCode.OK);

        Assert.Single(await portfolio.WaitForEventsAsync("task-completed", 1));
        Assert.Equal(ReportIds(acknowledged + 1), (await portfolio.EventsAsync("lab-up")).Select(stored => stored["data"]!.Text("reportId")));
        await Eventually.HoldsAsync(async () => JsonNode.Parse((await lab.TakeAsync("amsaa.commands.full-disk.Lab_201")).Body.Span)!.Text("task") == "tox", () => "the next command");
        await daemon.AssertVerifiesAsync(portfolio.Id);
    }

    private static object LabUp(int number) => new { type = "lab-up", reportId = $"up-{number}", lab = "Lab 1" };

    private static IEnumerable<string> ReportIds(int count) => Enumerable.Range(0, count).Select(number => $"up-{number}");

    private static async Task LimitAsync(ServedDaemon daemon, string bytes)
    {
        // The colon leaves the hard limit alone, so that the soft one can be raised again.
        await using var prlimit = new ChildProcess(Prlimit, ["--pid", $"{daemon.Process.Id}", $"--fsize={bytes}:"]);
        Assert.Equal(new Finished(0, "", ""), await prlimit.WaitForExitAsync());
    }
}
