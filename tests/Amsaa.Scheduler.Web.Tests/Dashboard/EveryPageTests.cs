using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class EveryPageTests(Chromium chromium, SharedDaemons daemons) : BrowserTest(chromium, daemons)
{
    private const string Markup = "<img src=x onerror=alert(1)>";
    private const string Formula = "=1+1";
    private const string OddId = "a/b%2F?&#" + Markup;

    // Each with a selector for the last thing that it draws.
    private static readonly (string Name, string Last)[] Pages =
    [
        ("now", ".gantt .likely"),
        ("why", "table"),
        ("outlook", ".rz-column-series"),
        ("bench", ".task form"),
        ("history", ".notice.good"),
    ];

    [Fact]
    public async Task Users_text_stays_text_in_every_page_dialog_and_export()
    {
        await StartOwnDaemonAsync();
        PortfolioClient odd = Daemon.Portfolio(OddId);
        string file = Samples.Portfolio(projects: 3, extra: "\"currency\": \"<img src>\",")
            .Replace("P1", Markup)
            .Replace("P2", Formula)
            .Replace("Lab 1", Markup)
            .Replace("screen", Markup);
        await RunToSecondDecisionAsync(odd, file);

        await Page.GotoAsync(Url);
        await Link(OddId).ClickAsync();
        await Expect(Section("Timeline").Locator(".name b")).ToHaveTextAsync([Markup, Formula, "P3"]);
        await Link("Why").ClickAsync();
        await Button($"Hold {Markup}").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Dialog)).ToContainTextAsync($"start on {Markup} until");
        await GiveReasonAsync(Markup);
        await odd.WaitForEventsAsync("project-held", 1);
        foreach ((string page, string last) in Pages)
        {
            await OpenAsync(page, OddId, $"&lab={Uri.EscapeDataString(Markup)}");
            await Page.Locator(last).First.WaitForAsync();
            await Expect(Page.Locator("main > :not(.title)", new() { HasText = Markup })).Not.ToHaveCountAsync(0);
            foreach (ILocator chart in await Page.Locator(".rz-chart").AllAsync())
            {
                await chart.HoverAsync();
            }

            await Expect(Page.Locator("img:not([src='logo.svg'])")).ToHaveCountAsync(0);
        }

        string Export(string format) => $"{Url}/export?format={format}&portfolio={Uri.EscapeDataString(OddId)}";
        string html = (await PortfolioClient.SendAsync(HttpMethod.Get, Export("html"))).Body;
        Assert.Contains("&lt;img", html);
        Assert.DoesNotContain("<img", html);
        string csv = (await PortfolioClient.SendAsync(HttpMethod.Get, Export("csv"))).Body;
        Assert.Contains(Formula, csv);
        Assert.DoesNotMatch("(?m)(^|,)\"?=", csv);
    }

    [Fact]
    public async Task Every_page_passes_the_accessibility_rules_and_fits_a_tablet()
    {
        await StartOwnDaemonAsync();
        string longNames = Samples.Portfolio(projects: 3).Replace("\"P", $"\"{new string('W', 150)}");
        await RunToSecondDecisionAsync(Portfolio, longNames);
        await Page.SetViewportSizeAsync(768, 1024);

        foreach ((string page, string last) in Pages.Append(("", "table")).Append(("sign-in", ".card")))
        {
            await OpenAsync(page, more: "&lab=Lab%201");
            await Page.Locator(last).First.WaitForAsync();

            await Accessibility.AssertPassesAsync(Page);
            Assert.True(await FitsWidthAsync(), page);
        }
    }

    [Fact]
    public async Task With_nothing_to_show_each_page_says_so_until_there_is()
    {
        await StartOwnDaemonAsync();
        await Page.GotoAsync(Url);
        await Expect(Link("Import a spreadsheet")).ToBeVisibleAsync();
        foreach ((string page, _) in Pages)
        {
            await OpenAsync(page);
            await Expect(Alert).ToContainTextAsync("There is no portfolio \"discovery\".");
        }

        await OpenAsync("why");
        await Alert.WaitForAsync();
        await Portfolio.PutAsync(Samples.Portfolio(extra: "\"start\": \"2999-01-04T08:00:00Z\","));

        await Expect(Page.Locator("main")).ToContainTextAsync("when the portfolio starts, on 4 Jan 2999, 08:00");
    }
}
