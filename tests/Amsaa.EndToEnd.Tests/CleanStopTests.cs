using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests;

public sealed class CleanStopTests
{
    [Fact]
    public async Task A_portfolio_file_runs_to_its_end_across_a_clean_stop_and_in_any_locale()
    {
        await using var daemon = new ServedDaemon("--deadline", "30ms");
        daemon.Environment["LC_ALL"] = "tr_TR.UTF-8";
        daemon.Environment["TZ"] = "Asia/Kathmandu";
        string definition = Samples.Portfolio(projects: 3, extra: "\"discountPerTick\": 0.002,");
        string file = daemon.Folder.Write("discovery.json", definition);
        await daemon.StartAsync("--portfolio", file);
        PortfolioClient portfolio = daemon.Portfolio("discovery");
        await portfolio.WaitForStatusAsync("running");
        string before = (await portfolio.GetAsync()).Body;

        await AssertStopsCleanlyAsync(daemon);
        Assert.False(File.Exists(daemon.StorePath + "-wal"), "A clean stop leaves the store as one file.");

        await daemon.StartAsync("--portfolio", file);
        Assert.Equal(before, (await portfolio.GetAsync()).Body);
        await Eventually.HoldsAsync(
            async () =>
            {
                foreach (JsonNode command in await portfolio.CommandsAsync())
                {
                    bool success = command.Text("project") != "P2";
                    (await portfolio.ReportAsync(Samples.Completion(command, success))).Expect(HttpStatusCode.OK);
                }

                return (await portfolio.StateAsync()).Text("status") == "finished";
            },
            () => daemon.Process.Error);

        JsonNode[] projects = (await portfolio.StateAsync()).Items("projects");
        Assert.Equal(["succeeded", "failed", "succeeded"], projects.Texts("status"));
        await daemon.AssertReplayAgreesAsync("discovery");
    }

    [Fact]
    public async Task A_stop_does_not_wait_for_a_long_deadline()
    {
        await using var daemon = new ServedDaemon("--deadline", "1d");
        daemon.Environment["Logging__LogLevel__Amsaa"] = "Debug";
        await daemon.StartAsync();
        PortfolioClient portfolio = daemon.Portfolio("slow");
        (await portfolio.PutAsync(Samples.Portfolio(projects: 60, labs: 8))).Expect(HttpStatusCode.Created);

        // A stop before the search began, or after it ended, would prove nothing.
        await daemon.Process.WaitForTextAsync("is being planned on version 1");
        Assert.Empty(await portfolio.EventsAsync("decision-made"));

        var clock = Stopwatch.StartNew();
        await AssertStopsCleanlyAsync(daemon);

        // The host gives up on its workers after 20 seconds, and then exits as if all were well.
        Assert.True(clock.Elapsed < TimeSpan.FromSeconds(20), $"The stop took {clock.Elapsed}.");
    }

    private static async Task AssertStopsCleanlyAsync(ServedDaemon daemon)
    {
        Finished stopped = await daemon.Process.TerminateAsync();
        Assert.Equal(0, stopped.ExitCode);
        Assert.DoesNotContain("Exception", stopped.Error);
    }
}
