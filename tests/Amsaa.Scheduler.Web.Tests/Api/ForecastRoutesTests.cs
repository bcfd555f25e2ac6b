using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Api;

public sealed class ForecastRoutesTests : StoreTest
{
    [Fact]
    public async Task A_forecast_and_a_what_if_start_from_the_present_and_store_nothing()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());
        (await portfolio.ReportAsync(Samples.Completion(commands[0], success: false))).Expect(OK);
        await portfolio.WaitForEventsAsync("decision-made", 2);
        int events = (await portfolio.EventsAsync()).Length;
        string open = commands[1].Text("project");

        JsonNode forecast = (await portfolio.GetAsync("/forecast")).Expect(OK);
        JsonNode dropped = (await AskAsync(portfolio, $$"""{"dropProject": ["{{open}}"]}""")).Expect(OK);

        JsonNode project = Assert.Single(forecast["forecast"]!["projects"]!.AsArray())!;
        Assert.Equal(open, project.Text("project"));
        Assert.NotNull(project["finishAt"]);
        Assert.True(dropped["change"]!["high"]!.GetValue<double>() < 0);
        Assert.Equal(1, dropped["after"]!["projects"]![0]!["chanceOfDrop"]!.GetValue<double>());
        Assert.Equal((events, events), (dropped["version"]!.GetValue<int>(), (await portfolio.EventsAsync()).Length));
    }

    [Fact]
    public async Task An_unknown_name_is_refused_with_the_valid_ones()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        await daemon.Portfolio().StartAsync(Samples.Portfolio());

        JsonNode refusal = (await AskAsync(daemon.Portfolio(), """{"labAway": {"basement": 3}}""")).Expect(BadRequest);

        Assert.Contains("Use one of \"Lab 1\", \"Lab 2\"", refusal.Text("detail"), StringComparison.Ordinal);
        (await AskAsync(daemon.Portfolio(), "")).Expect(BadRequest);
        (await AskAsync(daemon.Portfolio("other"), "{}")).Expect(NotFound);
        (await daemon.Portfolio("other").GetAsync("/forecast")).Expect(NotFound);
    }

    private static Task<Answer> AskAsync(PortfolioClient portfolio, string changes) => PortfolioClient.SendAsync(HttpMethod.Post, portfolio.Url + "/what-if", changes);
}
