using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Api;

public sealed class ForecastRoutesTests(SharedDaemons daemons) : ApiTest(daemons)
{
    [Fact]
    public async Task A_forecast_and_a_what_if_start_from_the_present_and_store_nothing()
    {
        JsonNode[] commands = await Portfolio.StartAsync(Samples.Portfolio());
        (await Portfolio.ReportAsync(Samples.Completion(commands[0], success: false))).Expect(OK);
        await Portfolio.WaitForEventsAsync("decision-made", 2);
        int events = (await Portfolio.EventsAsync()).Length;
        string open = commands[1].Text("project");

        JsonNode forecast = (await Portfolio.GetAsync("/forecast")).Expect(OK);
        JsonNode dropped = (await AskAsync(Portfolio, $$"""{"dropProject": ["{{open}}"]}""")).Expect(OK);

        JsonNode project = Assert.Single(forecast["forecast"]!["projects"]!.AsArray())!;
        Assert.Equal(open, project.Text("project"));
        Assert.NotNull(project["finishAt"]);
        Assert.True(dropped["change"]!["high"]!.GetValue<double>() < 0);
        Assert.Equal(1, dropped["after"]!["projects"]![0]!["chanceOfDrop"]!.GetValue<double>());
        Assert.Equal(events, dropped["version"]!.GetValue<int>());
        Assert.Equal(events, (await Portfolio.EventsAsync()).Length);
    }

    [Fact]
    public async Task An_unknown_name_is_refused_with_the_valid_ones()
    {
        await Portfolio.StartAsync(Samples.Portfolio());

        JsonNode refusal = (await AskAsync(Portfolio, """{"labAway": {"basement": 3}}""")).Expect(BadRequest);

        Assert.Contains("Use one of \"Lab 1\", \"Lab 2\"", refusal.Text("detail"), StringComparison.Ordinal);
        (await AskAsync(Portfolio, "")).Expect(BadRequest);
        (await AskAsync(Missing, "{}")).Expect(NotFound);
        (await Missing.GetAsync("/forecast")).Expect(NotFound);
    }

    [Fact]
    public async Task A_forecast_allows_for_holds_and_outages_and_lists_only_real_projects()
    {
        await Portfolio.StartAsync(Samples.Portfolio(projects: 3));
        DateTimeOffset until = DateTimeOffset.UtcNow.AddDays(30);
        object outage = new { type = "lab-down", reportId = "1", lab = "Lab 2", taskLost = false, until };
        (await Portfolio.ActAsync("hold", new { project = "P1", reason = "Review" })).Expect(OK);
        (await Portfolio.ReportAsync(outage)).Expect(OK);

        JsonNode answer = (await AskAsync(Portfolio, """{"addLab": ["Lab 2"]}""")).Expect(OK);

        JsonArray projects = answer["after"]!["projects"]!.AsArray();
        Assert.Equal(["P1", "P2", "P3"], projects.Select(project => project!.Text("project")));
        Assert.Equal(0, (double)projects[0]!["chanceOfSuccess"]!);
    }

    private static Task<Answer> AskAsync(PortfolioClient client, string changes) => client.ActAsync("what-if", changes);
}
