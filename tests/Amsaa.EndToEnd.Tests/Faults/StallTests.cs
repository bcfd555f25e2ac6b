using System.Net;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.Faults;

public sealed class StallTests(SharedBroker broker)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_replica_that_stalls_in_a_plan_is_overtaken_and_its_plan_is_never_stored(bool hasBroker)
    {
        string[] shared = hasBroker ? ["--broker", (await broker.TakeAsync()).Url] : [];
        await using var stalled = new ServedDaemon([.. shared, "--planner", "amsaa", "--deadline", "8s"]);
        stalled.Environment["Logging__LogLevel__Amsaa"] = "Debug";
        await using var other = new ServedDaemon([.. shared, "--planner", "priority", "--deadline", "20ms"])
        {
            StorePath = stalled.StorePath,
        };
        PortfolioClient portfolio = other.Portfolio("stall");
        await stalled.StartReadyAsync();

        // It is too large for the search to end before its deadline.
        Task<Answer> defined = stalled.Portfolio(portfolio.Id).PutAsync(Samples.Portfolio(projects: 60, labs: 8));
        await stalled.Process.WaitForTextAsync("is being planned on version 1");
        await stalled.Process.SuspendAsync();
        await other.StartAsync();
        await portfolio.WaitForStatusAsync("running");
        JsonNode[] commands = await portfolio.CommandsAsync();
        if (hasBroker)
        {
            await portfolio.WaitForEventsAsync("command-dispatched", commands.Length);
        }

        await stalled.Process.ResumeAsync();
        (await defined).Expect(HttpStatusCode.Created);
        await stalled.WaitForMetricsAsync(@"amsaa_plans_stale_total\S* [1-9]");

        Assert.Equal("priority", Assert.Single(await portfolio.EventDataAsync("decision-made")).Text("planner"));
        Assert.Equal(commands.AsJson(), (await stalled.Portfolio(portfolio.Id).CommandsAsync()).AsJson());
        await stalled.WaitForReadinessAsync();
    }
}
