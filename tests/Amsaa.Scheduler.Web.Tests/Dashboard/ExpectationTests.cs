using System.Text.Json.Nodes;
using Amsaa.Planning.Forecasting;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Amsaa.Testing.Daemons;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class ExpectationTests : StoreTest
{
    [Fact]
    public async Task A_rejection_that_leaves_nothing_running_needs_attention_and_drops_no_project()
    {
        await using HostedDaemon daemon = await ProposeAsync();
        Assert.Equal(new ExpectedProfitView("14,250", null), ViewOf(await SceneAsync(daemon)));

        await daemon.Portfolio().ActAsync("reject", new { proposal = 2, reason = "Not this week" });

        Snapshot scene = await SceneAsync(daemon);
        DetailedForecast prospect = await daemon.Services.GetRequiredService<ForecastCache>().OfAsync(scene, CancellationToken.None);
        Assert.Equal([0, 0], prospect.Projects.Select(project => project.ChanceOfDrop));
        Assert.Contains("turned down", (string)Assert.Single((await daemon.Portfolio().StateAsync())["attention"].AsArray()));
        Assert.Equal("For a proposal that was not followed", ViewOf(scene).Caveat);
    }

    [Fact]
    public async Task A_pause_dates_the_expected_profit_and_an_archive_leaves_what_was_realised()
    {
        await using HostedDaemon daemon = await ProposeAsync();
        PortfolioClient portfolio = daemon.Portfolio();
        await portfolio.ActAsync("accept", new { proposal = 2 });
        Assert.Null(ViewOf(await SceneAsync(daemon)).Caveat);

        await portfolio.ActAsync("pause", new { reason = "Review" });
        foreach (JsonNode command in await portfolio.CommandsAsync())
        {
            await portfolio.ReportAsync(Samples.Completion(command));
        }

        Assert.Equal(new ExpectedProfitView("14,250", "From before the pause"), ViewOf(await SceneAsync(daemon)));
        await portfolio.ActAsync("archive", new { reason = "Sold" });
        Assert.Equal(new ExpectedProfitView("−40", "Final: nothing more will run"), ViewOf(await SceneAsync(daemon)));
    }

    [Theory]
    [InlineData("priority", "The last decision put no value on its plan")]
    [InlineData("amsaa", "The best for a sample, so it runs high")]
    public async Task A_figure_that_is_missing_or_biased_says_so(string planner, string caveat)
    {
        await using HostedDaemon daemon = await ProposeAsync();
        Snapshot scene = await SceneAsync(daemon);
        DecisionMade decision = scene.State.LastDecision with { Planner = planner, ProvenOptimal = false, ExpectedProfit = planner == "priority" ? null : 15_000 };

        Assert.Equal(caveat, ViewOf(scene with { State = scene.State with { LastDecision = decision } }).Caveat);
    }

    private static async Task<Snapshot> SceneAsync(HostedDaemon daemon)
    {
        PortfolioState state = (await daemon.Services.GetRequiredService<Journal>().ReadAsync("discovery", CancellationToken.None)).State;
        return new Snapshot("discovery", state, state.RecordedAt, new PortfolioFormat(state, fast: null));
    }

    private async Task<HostedDaemon> ProposeAsync()
    {
        HostedDaemon daemon = await HostedDaemon.StartAsync(HostedDaemon.SettingsFor(StorePath) with { Planner = "amsaa-plus", Deadline = TimeSpan.FromSeconds(10) });
        await daemon.Portfolio().PutAsync(Samples.Portfolio(extra: "\"requireApproval\": true,"));
        await daemon.Portfolio().WaitForEventsAsync("decision-made", 1);
        return daemon;
    }

    private static ExpectedProfitView ViewOf(Snapshot snapshot) => ExpectedProfitView.Of(snapshot.State, snapshot.Say);
}
