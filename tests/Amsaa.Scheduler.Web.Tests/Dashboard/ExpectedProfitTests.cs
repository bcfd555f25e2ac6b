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

public sealed class ExpectedProfitTests(SharedDaemons daemons)
{
    private readonly IServiceProvider _services = daemons.AmsaaPlus.Services;
    private readonly PortfolioClient _portfolio = daemons.AmsaaPlus.Portfolio(SharedDaemons.NewId());

    [Fact]
    public async Task A_rejection_that_leaves_nothing_running_needs_attention_and_drops_no_project()
    {
        await ProposeAsync();
        Assert.Equal(new ExpectedProfitView("14,250", null), await ExpectedProfitAsync());

        await _portfolio.ActAsync("reject", new { proposal = 2, reason = "Not this week" });

        ForecastCache forecasts = _services.GetRequiredService<ForecastCache>();
        DetailedForecast forecast = await forecasts.OfAsync(await SnapshotAsync(), CancellationToken.None);
        Assert.Equal([0, 0], forecast.Projects.Select(project => project.ChanceOfDrop));
        Assert.Contains("turned down", (string)Assert.Single((await _portfolio.StateAsync())["attention"].AsArray()));
        Assert.Equal("For a proposal that was not followed", (await ExpectedProfitAsync()).Caveat);
    }

    [Fact]
    public async Task A_pause_dates_the_expected_profit_and_an_archive_leaves_what_was_realised()
    {
        await ProposeAsync();
        await _portfolio.ActAsync("accept", new { proposal = 2 });
        Assert.Null((await ExpectedProfitAsync()).Caveat);

        await _portfolio.ActAsync("pause", new { reason = "Review" });
        foreach (JsonNode command in await _portfolio.CommandsAsync())
        {
            await _portfolio.ReportAsync(Samples.Completion(command));
        }

        Assert.Equal(new ExpectedProfitView("14,250", "From before the pause"), await ExpectedProfitAsync());
        await _portfolio.ActAsync("archive", new { reason = "Sold" });
        Assert.Equal(new ExpectedProfitView("−40", "Final: nothing more will run"), await ExpectedProfitAsync());
    }

    [Theory]
    [InlineData("priority", null, "The last decision put no value on its plan")]
    [InlineData("amsaa", 15_000.0, "The best for a sample, so it runs high")]
    public async Task A_figure_that_is_missing_or_biased_says_so(string planner, double? profit, string caveat)
    {
        await ProposeAsync();
        Snapshot snapshot = await SnapshotAsync();
        DecisionMade decision =
            snapshot.State.LastDecision with { Planner = planner, ProvenOptimal = false, ExpectedProfit = profit };

        Snapshot changed = snapshot with { State = snapshot.State with { LastDecision = decision } };

        Assert.Equal(caveat, changed.ExpectedProfit.Caveat);
    }

    private async Task ProposeAsync()
    {
        await _portfolio.PutAsync(Samples.Portfolio(extra: "\"requireApproval\": true,"));
        await _portfolio.WaitForEventsAsync("decision-made", 1);
    }

    private async Task<Snapshot> SnapshotAsync()
    {
        Journal journal = _services.GetRequiredService<Journal>();
        PortfolioState state = (await journal.ReadAsync(_portfolio.Id, CancellationToken.None)).State;
        return new Snapshot(_portfolio.Id, state, state.RecordedAt, new PortfolioFormat(state, null));
    }

    private async Task<ExpectedProfitView> ExpectedProfitAsync() => (await SnapshotAsync()).ExpectedProfit;
}
