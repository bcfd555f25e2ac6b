using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;
using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class EveryViewTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Markup = "<img src=x onerror=alert(1)>", Formula = "=1+1", Odd = "a/b%2F?&#" + Markup;

    // Each with the last thing that it draws.
    private static readonly (string View, string Last)[] Views =
        [("now", ".gantt .likely"), ("why", "table"), ("outlook", ".rz-column-series"), ("bench", ".task form"), ("history", ".notice.good")];

    [Fact]
    public async Task Users_text_stays_text_in_every_view_dialog_and_export()
    {
        await StartAsync();
        PortfolioClient portfolio = Daemon.Portfolio(Odd);
        string file = Samples.Portfolio(projects: 3, extra: "\"currency\": \"<img src>\",").Replace("P1", Markup).Replace("P2", Formula).Replace("Lab 1", Markup).Replace("screen", Markup);
        await LiveAsync(portfolio, file);

        await Page.GotoAsync(Url);
        await Link(Odd).ClickAsync();
        await Expect(Section("Timeline").Locator(".name b")).ToHaveTextAsync([Markup, Formula, "P3"]);
        await Link("Why").ClickAsync();
        await Button($"Hold {Markup}").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Dialog)).ToContainTextAsync($"start on {Markup} until");
        await GiveReasonAsync(Markup);
        await portfolio.WaitForEventsAsync("project-held", 1);
        foreach ((string view, string last) in Views)
        {
            await OpenAsync(view, Odd, $"&lab={Uri.EscapeDataString(Markup)}");
            await Page.Locator(last).First.WaitForAsync();
            await Expect(Page.Locator("main > :not(.title)", new() { HasText = Markup })).Not.ToHaveCountAsync(0);
            foreach (ILocator chart in await Page.Locator(".rz-chart").AllAsync())
            {
                await chart.HoverAsync();
            }

            await Expect(Page.Locator("img:not([src='logo.svg'])")).ToHaveCountAsync(0);
        }

        string Export(string format) => $"{Url}/export?format={format}&portfolio={Uri.EscapeDataString(Odd)}";
        Assert.DoesNotContain("<img", (await PortfolioClient.SendAsync(HttpMethod.Get, Export("html"))).Body);
        string csv = (await PortfolioClient.SendAsync(HttpMethod.Get, Export("csv"))).Body;
        Assert.Contains(Formula, csv);
        Assert.DoesNotMatch("(?m)(^|,)\"?=", csv);
    }

    [Fact]
    public async Task Every_view_passes_the_accessibility_rules_and_fits_a_tablet()
    {
        await StartAsync();
        await LiveAsync(Daemon.Portfolio(), Samples.Portfolio(projects: 3).Replace("\"P", $"\"{new string('W', 150)}"));
        await Page.SetViewportSizeAsync(768, 1024);

        foreach ((string view, string last) in Views.Append(("", "table")).Append(("sign-in", ".card")))
        {
            await OpenAsync(view, more: "&lab=Lab%201");
            await Page.Locator(last).First.WaitForAsync();
            AxeResult audit = await Page.RunAxe(new AxeRunOptions { RunOnly = new RunOnlyOptions { Type = "tag", Values = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"] } });

            Assert.True(audit.Violations is [], $"{view}: {JsonSerializer.Serialize(audit.Violations.Select(fault => new { fault.Id, Nodes = fault.Nodes.Select(node => node.Html) }))}");
            Assert.True(await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"), view);
        }
    }

    [Fact]
    public async Task With_nothing_to_show_each_view_says_so_until_there_is()
    {
        await StartAsync();
        await Page.GotoAsync(Url);
        await Expect(Link("Import a spreadsheet")).ToBeVisibleAsync();
        foreach ((string view, _) in Views)
        {
            await OpenAsync(view);
            await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("There is no portfolio \"discovery\".");
        }

        await OpenAsync("why");
        await Page.GetByRole(AriaRole.Alert).WaitForAsync();
        await Daemon.Portfolio().PutAsync(Samples.Portfolio(extra: "\"start\": \"2999-01-04T08:00:00Z\","));

        await Expect(Page.Locator("main")).ToContainTextAsync("when the portfolio starts, on 4 Jan 2999, 08:00");
    }

    /// <summary>Leaves both labs busy, with a task yet to come after two decisions.</summary>
    private static async Task LiveAsync(PortfolioClient portfolio, string file)
    {
        JsonNode[] commands = await portfolio.StartAsync(file);
        await portfolio.ReportAsync(Samples.Completion(commands[0]));
        await portfolio.WaitForEventsAsync("decision-made", 2);
    }
}
