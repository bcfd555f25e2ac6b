using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class HistoryTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task The_slider_and_the_filters_reach_any_event_of_a_long_log()
    {
        PortfolioClient portfolio = await LiveAsync();
        await portfolio.ActAsync("pause", new { reason = "Audit" });
        for (int i = 0; i < 70; i++)
        {
            await portfolio.ActAsync(i % 2 == 0 ? "hold" : "resume", new { project = "P2", reason = $"Turn {i}" });
        }

        await OpenAsync("history");
        await Expect(Section("Is the log whole?")).ToContainTextAsync("It passed. The chain of hashes is whole up to version 75.");
        await Page.GetByRole(AriaRole.Slider).PressAsync("Home");
        await Expect(Section("A moment in the past")).ToContainTextAsync(new Regex("(?s)version 1 of 75.*defined the portfolio.*0 of 2"));
        await Page.GetByRole(AriaRole.Slider).PressAsync("ArrowRight");
        await Expect(Section("A moment in the past")).ToContainTextAsync(new Regex("(?s)version 2 of 75.*2 of 2"));
        await Button("Show version 66").ClickAsync();
        await Expect(Section("A moment in the past")).ToContainTextAsync(new Regex("(?s)version 66 of 75.*On hold 1"));
        await Button("On hold 1").ClickAsync();
        await Button("Show version 67").ClickAsync();
        await Expect(Button("On hold 0")).ToHaveAttributeAsync("aria-pressed", "true");

        await Section("Audit trail").Locator(".rz-pager-next").ClickAsync();
        await Button("Show version 60").WaitForAsync();
        await portfolio.ActAsync("hold", new { project = "P2", reason = "News" });
        await Expect(Section("A moment in the past")).ToContainTextAsync("of 76");
        await Section("Audit trail").Locator(".rz-pager-next").ClickAsync();
        await Button("Show version 40").WaitForAsync();
        await Expect(Section("Audit trail").Locator("tbody td").First).ToHaveTextAsync("45");

        await Section("Audit trail").GetByRole(AriaRole.Combobox).First.SelectOptionAsync("Labs' reports");
        await Expect(Section("Audit trail").Locator("tbody tr")).ToHaveTextAsync([new Regex("^3")]);

        // As the back button can, straight to the same view of another portfolio.
        await Daemon.Portfolio("other").StartAsync(Samples.Portfolio());
        await Page.EvaluateAsync("Blazor.navigateTo('/history?portfolio=other')");
        await Expect(Section("A moment in the past")).ToContainTextAsync("version 2 of 2");
        await Expect(Button("Back to the present")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task The_export_verifies_with_no_store()
    {
        await LiveAsync();
        await OpenAsync("history");

        IDownload export = await Page.RunAndWaitForDownloadAsync(() => Link("JSON Lines").ClickAsync());

        await export.SaveAsAsync(Folder.PathOf(export.SuggestedFilename));
        JsonNode verdict = JsonNode.Parse((await AmsaaProcess.RunAsync("verify", Folder.PathOf("discovery.jsonl"), "--json")).Output);
        Assert.Equal(("passed", 4), (verdict.Text("result"), (int)verdict["events"]));
    }

    [Fact]
    public async Task A_damaged_log_is_named_and_can_be_seen_up_to_the_damage()
    {
        await LiveAsync();
        StoreFile.Run(StorePath, "UPDATE events SET actor = 'someone' WHERE version = 3");
        await StartAsync();

        await Page.GotoAsync(Url);
        await Expect(Page.GetByRole(AriaRole.Row).Last).ToContainTextAsync("Stopped");
        await Link("discovery").ClickAsync();

        await Expect(Section("Is the log whole?")).ToContainTextAsync(new Regex("(?s)It failed.*version 3"));
        await Expect(Section("A moment in the past")).ToContainTextAsync("version 2 of 2");
        await Link("Now").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync(["This portfolio has stopped."]);
        await Expect(Page.Locator(".card")).ToHaveCountAsync(0);
    }

    /// <summary>A definition, a decision, a result and another decision.</summary>
    private async Task<PortfolioClient> LiveAsync()
    {
        await StartAsync();
        PortfolioClient portfolio = Daemon.Portfolio();
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());
        await portfolio.ReportAsync(Samples.Completion(commands[0]));
        await portfolio.WaitForEventsAsync("decision-made", 2);
        return portfolio;
    }
}
