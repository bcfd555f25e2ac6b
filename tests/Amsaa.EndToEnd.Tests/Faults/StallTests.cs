using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests.Faults;

[Collection<SharedBroker>]
public sealed class StallTests(BrokerFixture brokers)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_replica_that_stalls_in_a_plan_is_overtaken_and_its_plan_is_never_stored(bool hasBroker)
    {
        string[] broker = hasBroker ? ["--broker", (await brokers.GetAsync()).Url] : [];
        await using var stalled = new ServedDaemon([.. broker, "--planner", "amsaa", "--deadline", "8s"]) { Environment = { ["Logging__LogLevel__Amsaa"] = "Debug" } };
        await using var other = new ServedDaemon([.. broker, "--planner", "priority", "--deadline", "20ms"]) { StorePath = stalled.StorePath };
        PortfolioClient portfolio = other.Portfolio($"stall-{hasBroker}");
        await stalled.StartAsync();
        await stalled.WaitForReadinessAsync();

        // It is too large for the search to end before its deadline.
        Task<Answer> defined = stalled.Portfolio(portfolio.Id).PutAsync(Samples.Portfolio(projects: 60, labs: 8));
        await stalled.Process.WaitForTextAsync("is being planned on version 1");
        await stalled.Process.SuspendAsync();
        await other.StartAsync();
        await portfolio.WaitForStatusAsync("running");
        JsonNode[] commands = await portfolio.CommandsAsync();
        await portfolio.WaitForEventsAsync("command-dispatched", hasBroker ? commands.Length : 0);

        await stalled.Process.ResumeAsync();
        (await defined).Expect(HttpStatusCode.Created);
        await Eventually.HoldsAsync(
            async () => Regex.IsMatch((await PortfolioClient.SendAsync(HttpMethod.Get, stalled.Url + "/metrics")).Body, @"amsaa_plans_stale_total\S* [1-9]"),
            () => $"the stale plan, after:\n{stalled.Process.Error}");

        Assert.Equal("priority", Assert.Single(await portfolio.EventsAsync("decision-made"))["data"]!.Text("planner"));
        Assert.Equal(commands.Select(command => command.ToJsonString()), (await stalled.Portfolio(portfolio.Id).CommandsAsync()).Select(command => command.ToJsonString()));
        await stalled.WaitForReadinessAsync();
    }
}
