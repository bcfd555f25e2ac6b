using System.Net;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.Faults;

/// <summary>A limit on the size of the daemon's files stands for a full disk, since any user can set one.</summary>
public sealed class FullDiskTests(SharedBroker broker)
{
    private const string Prlimit = "/usr/bin/prlimit";

    [Fact]
    public async Task Nothing_is_acknowledged_that_is_not_stored_and_work_goes_on_when_there_is_room()
    {
        Prerequisite.Require(File.Exists(Prlimit), "This test needs Linux, with prlimit: apt-get install util-linux.");
        VirtualHost host = await broker.TakeAsync();
        await using var daemon = new ServedDaemon("--broker", host.Url, "--planner", "priority")
        {
            // With the signal ignored, a write past the limit fails as on a full disk, and does not kill the process.
            Launcher = ["/bin/sh", "-c", "trap '' XFSZ; exec \"$@\"", "sh"],
        };
        await daemon.StartReadyAsync();
        await using AmqpClient lab = await host.ConnectAsync();
        PortfolioClient portfolio = daemon.Portfolio("full-disk");
        JsonNode command = Assert.Single(await portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1)));

        await LimitAsync(daemon, $"{new FileInfo(daemon.StorePath + "-wal").Length + 100_000}");
        int acknowledged = await ReportUntilRefusedAsync(portfolio);

        JsonNode readiness = JsonNode.Parse(await daemon.WaitForReadinessAsync(ready: false))!;
        Assert.Contains("cannot be used", readiness["checks"]!.Text("store"));
        await daemon.Process.WaitForTextAsync("Waiting for the store");

        // Three failures: the refused report, and two tries at the queued one.
        await lab.ReportAsync(Samples.Completion(command));
        await daemon.WaitForMetricsAsync(@"amsaa_store_failures_total\S* ([3-9]|\d\d)");
        JsonNode[] stored = (await daemon.RunOnLogAsync("export", portfolio.Id)).Items("events");
        Assert.Equal(ReportIds(acknowledged), stored.Select(e => (string)e["data"]!["reportId"]).OfType<string>());

        await LimitAsync(daemon, "unlimited");
        await daemon.WaitForReadinessAsync();
        (await portfolio.ReportAsync(LabUp(acknowledged))).Expect(HttpStatusCode.OK);

        Assert.Single(await portfolio.WaitForEventsAsync("task-completed", 1));
        Assert.Equal(ReportIds(acknowledged + 1), (await portfolio.EventDataAsync("lab-up")).Texts("reportId"));
        await Eventually.GetAsync(
            () => lab.TakeJsonAsync(AmqpClient.QueueOf(portfolio.Id, lab: 1)),
            next => next.Text("task") == "tox",
            _ => "the next command");
        await daemon.AssertVerifiesAsync(portfolio.Id);
    }

    private static object LabUp(int number) => new { type = "lab-up", reportId = $"up-{number}", lab = "Lab 1" };

    private static IEnumerable<string> ReportIds(int count) =>
        Enumerable.Range(0, count).Select(number => $"up-{number}");

    /// <returns>How many reports were acknowledged.</returns>
    private static async Task<int> ReportUntilRefusedAsync(PortfolioClient portfolio)
    {
        for (int acknowledged = 0; acknowledged < 100; acknowledged++)
        {
            Answer answer = await portfolio.ReportAsync(LabUp(acknowledged));
            if (answer.Status != HttpStatusCode.OK)
            {
                answer.Expect(HttpStatusCode.ServiceUnavailable);

                // Otherwise the test would compare two empty lists.
                Assert.True(acknowledged > 0, "The limit left no room for even one report.");
                return acknowledged;
            }
        }

        throw new InvalidOperationException("The limit never stopped a write.");
    }

    private static async Task LimitAsync(ServedDaemon daemon, string bytes)
    {
        // The colon leaves the hard limit alone, so that the soft one can be raised again.
        await using var prlimit = new ChildProcess(Prlimit, ["--pid", $"{daemon.Process.Id}", $"--fsize={bytes}:"]);
        Assert.Equal(new Finished(0, "", ""), await prlimit.WaitForExitAsync());
    }
}
