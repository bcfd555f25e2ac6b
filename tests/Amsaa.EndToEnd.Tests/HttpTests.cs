using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests;

public sealed class HttpTests
{
    [Fact]
    public async Task Kills_lose_no_acknowledged_report_and_command_no_task_twice()
    {
        await using var daemon = new ServedDaemon("--planner", "priority", "--deadline", "20ms");
        await daemon.StartAsync();
        PortfolioClient portfolio = daemon.Portfolio("crashes");
        await portfolio.StartAsync(Samples.Portfolio(CrashStory.Projects, labs: 3));

        await new CrashStory(daemon, portfolio, seed: 1).RunAsync();
    }

    [Fact]
    public async Task A_portfolio_file_runs_to_its_end_across_a_clean_stop_and_in_any_locale()
    {
        await using var daemon = new ServedDaemon("--deadline", "30ms") { Environment = { ["LC_ALL"] = "tr_TR.UTF-8", ["TZ"] = "Asia/Kathmandu" } };
        string file = daemon.Folder.Write("discovery.json", Samples.Portfolio(projects: 3, extra: "\"discountPerTick\": 0.002,"));
        await daemon.StartAsync("--portfolio", file);
        PortfolioClient portfolio = daemon.Portfolio("discovery");
        await portfolio.WaitForStatusAsync("running");
        string before = (await portfolio.GetAsync()).Body;

        Finished stopped = await daemon.Process.TerminateAsync();
        Assert.Equal(0, stopped.ExitCode);
        Assert.DoesNotContain("Exception", stopped.Error);
        Assert.False(File.Exists(daemon.StorePath + "-wal"), "A clean stop leaves the store as one file.");

        await daemon.StartAsync("--portfolio", file);
        Assert.Equal(before, (await portfolio.GetAsync()).Body);
        await Eventually.HoldsAsync(
            async () =>
            {
                foreach (JsonNode command in await portfolio.CommandsAsync())
                {
                    (await portfolio.ReportAsync(Samples.Completion(command, command.Text("project") != "P2"))).Expect(HttpStatusCode.OK);
                }

                return (await portfolio.StateAsync()).Text("status") == "finished";
            },
            () => daemon.Process.Error);

        Assert.Equal(["succeeded", "failed", "succeeded"], (await portfolio.StateAsync())["projects"]!.AsArray().Select(project => project!.Text("status")));
        await daemon.AssertReplayAgreesAsync("discovery");
    }

    [Fact]
    public async Task A_stop_does_not_wait_for_a_long_deadline()
    {
        await using var daemon = new ServedDaemon("--deadline", "1d");
        await daemon.StartAsync();
        (await daemon.Portfolio("slow").PutAsync(Samples.Portfolio(projects: 60, labs: 8))).Expect(HttpStatusCode.Created);

        Finished stopped = await daemon.Process.TerminateAsync();

        Assert.Equal(0, stopped.ExitCode);
        Assert.DoesNotContain("Exception", stopped.Error);
    }
}
