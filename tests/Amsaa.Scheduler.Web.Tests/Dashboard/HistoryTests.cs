using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class HistoryTests(Chromium chromium, SharedDaemons daemons) : BrowserTest(chromium, daemons)
{
    private ILocator Past => Section("A moment in the past");

    private ILocator Trail => Section("Audit trail");

    [Fact]
    public async Task The_slider_and_the_filters_reach_any_event_of_a_long_log()
    {
        await RunToSecondDecisionAsync(Portfolio, Samples.Portfolio());
        await Portfolio.ActAsync("pause", new { reason = "Audit" });
        for (int i = 0; i < 70; i++)
        {
            await Portfolio.ActAsync(i % 2 == 0 ? "hold" : "resume", new { project = "P2", reason = $"Turn {i}" });
        }

        await OpenAsync("history");
        await Expect(Section("Is the log whole?"))
            .ToContainTextAsync("It passed. The chain of hashes is whole up to version 75.");
        await Page.GetByRole(AriaRole.Slider).PressAsync("Home");
        await Expect(Past).ToContainTextAsync(new Regex("(?s)version 1 of 75.*defined the portfolio.*0 of 2"));
        await Page.GetByRole(AriaRole.Slider).PressAsync("ArrowRight");
        await Expect(Past).ToContainTextAsync(new Regex("(?s)version 2 of 75.*2 of 2"));
        await Button("Show version 66").ClickAsync();
        await Expect(Past).ToContainTextAsync(new Regex("(?s)version 66 of 75.*On hold 1"));
        await Button("On hold 1").ClickAsync();
        await Button("Show version 67").ClickAsync();
        await Expect(Button("On hold 0")).ToHaveAttributeAsync("aria-pressed", "true");

        await Trail.Locator(".rz-pager-next").ClickAsync();
        await Button("Show version 60").WaitForAsync();
        await Portfolio.ActAsync("hold", new { project = "P2", reason = "News" });
        await Expect(Past).ToContainTextAsync("of 76");
        await Trail.Locator(".rz-pager-next").ClickAsync();
        await Button("Show version 40").WaitForAsync();
        await Expect(Trail.Locator("tbody td").First).ToHaveTextAsync("45");

        await Trail.GetByRole(AriaRole.Combobox).First.SelectOptionAsync("Labs' reports");
        await Expect(Trail.Locator("tbody tr")).ToHaveTextAsync([new Regex("^3")]);
        DateTime day = ((DateTimeOffset)(await Portfolio.EventsAsync())[2]["recordedAt"]).UtcDateTime;
        await Trail.Locator("[type=date]").Last.FillAsync($"{day.AddDays(-1):yyyy-MM-dd}");
        await Expect(Trail).ToContainTextAsync("No event matches.");
        await Trail.Locator("[type=date]").First.FillAsync($"{day:yyyy-MM-dd}");
        await Trail.Locator("[type=date]").Last.FillAsync($"{day:yyyy-MM-dd}");
        await Expect(Trail.Locator("tbody tr")).ToHaveTextAsync([new Regex("^3")]);

        // As the back button can, straight to the same view of another portfolio.
        PortfolioClient other = Daemon.Portfolio(SharedDaemons.NewId());
        await other.StartAsync(Samples.Portfolio());
        await Page.EvaluateAsync($"Blazor.navigateTo('/history?portfolio={other.Id}')");
        await Expect(Past).ToContainTextAsync("version 2 of 2");
        await Expect(Button("Back to the present")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task The_export_verifies_with_no_store()
    {
        await RunToSecondDecisionAsync(Portfolio, Samples.Portfolio());
        await OpenAsync("history");

        IDownload export = await Page.RunAndWaitForDownloadAsync(() => Link("JSON Lines").ClickAsync());

        Assert.Equal($"{Portfolio.Id}.jsonl", export.SuggestedFilename);
        string path = Folder.PathOf(export.SuggestedFilename);
        await export.SaveAsAsync(path);
        JsonNode verdict = JsonNode.Parse((await AmsaaProcess.RunAsync("verify", path, "--json")).Output);
        Assert.Equal(("passed", 4), (verdict.Text("result"), (int)verdict["events"]));
    }

    [Fact]
    public async Task A_damaged_log_is_named_and_can_be_seen_up_to_the_damage()
    {
        await StartOwnDaemonAsync();
        await RunToSecondDecisionAsync(Portfolio, Samples.Portfolio());
        StoreFile.Run(StorePath, "UPDATE events SET actor = 'someone' WHERE version = 3");
        await StartOwnDaemonAsync();

        await Page.GotoAsync(Url);
        await Expect(Page.GetByRole(AriaRole.Row).Last).ToContainTextAsync("Stopped");
        await Link("discovery").ClickAsync();

        await Expect(Section("Is the log whole?")).ToContainTextAsync(new Regex("(?s)It failed.*version 3"));
        await Expect(Past).ToContainTextAsync("version 2 of 2");
        await Link("Now").ClickAsync();
        await Expect(Alert).ToContainTextAsync(["This portfolio has stopped."]);
        await Expect(Page.Locator(".card")).ToHaveCountAsync(0);
    }
}
