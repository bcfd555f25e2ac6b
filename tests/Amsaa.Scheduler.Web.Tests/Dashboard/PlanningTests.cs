using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class PlanningTests(Chromium chromium, SharedDaemons daemons) : BrowserTest(chromium, daemons)
{
    private const string Approval = "\"requireApproval\": true, \"currency\": \"€k\",";

    [Fact]
    public async Task Now_follows_a_labs_report_with_no_reload()
    {
        JsonNode[] commands = await Portfolio.StartAsync(Samples.Portfolio(projects: 2, labs: 1));
        string first = commands[0].Text("project");
        await OpenAsync("now");
        await Expect(Section("In the labs")).ToContainTextAsync($"{first} · screen");
        ILocator row = Section("Timeline").GetByRole(AriaRole.Group, new() { Name = first, Exact = true });
        await Expect(row.Locator(".likely")).ToHaveTextAsync(new Regex("^tox · (7[6-9]|8[0-4])%$"));

        await Portfolio.ReportAsync(Samples.Completion(commands[0], success: false));

        await Expect(Section("In the labs")).ToContainTextAsync($"{(first == "P1" ? "P2" : "P1")} · screen");
        await Button("Failed 1").ClickAsync();
        await Expect(Section("Timeline").Locator(".row"))
            .ToHaveTextAsync([new Regex($"(?s){first}.*Failed.*✕ screen")]);
    }

    [Fact]
    public async Task Now_shows_what_is_overdue_and_what_cannot_pay()
    {
        // A task that stays overdue on so fast a clock would keep a shared daemon busy.
        await StartOwnDaemonAsync();
        JsonNode file = JsonNode.Parse(Samples.Portfolio(extra: "\"tick\": \"50ms\","));
        file["projects"][1]["revenue"] = JsonNode.Parse("""[{"time": 0, "value": 1}]""");
        await Portfolio.PutAsync(file.ToJsonString());

        await OpenAsync("now");

        await Expect(Section("In the labs")).ToContainTextAsync("Overdue");
        await Expect(Page.Locator(".notice")).ToContainTextAsync("is overdue in lab");
        await Button("Left out 1").ClickAsync();
        await Expect(Section("Timeline").Locator(".name b")).ToHaveTextAsync(["P2"]);
    }

    [Fact]
    public async Task A_proposal_is_explained_in_the_planners_currency_and_can_be_changed()
    {
        await ProposeAsync();

        // Each project is worth 0.8 × (9000 − 70) − 19.
        await Expect(Section("The decision"))
            .ToContainTextAsync("Expected profit is €21,375k. Proved the best possible");
        await Expect(Section("The alternatives").GetByRole(AriaRole.Row).Nth(1)).ToContainTextAsync("€0k");
        await Button("Change…").ClickAsync();
        await Page.GetByRole(AriaRole.Checkbox, new() { Checked = true }).First.WaitForAsync();
        foreach (string project in (string[])["P1", "P2", "P3"])
        {
            await Page.GetByRole(AriaRole.Checkbox, new() { Name = project }).SetCheckedAsync(true);
        }

        await GiveReasonAsync("All of them");
        await Expect(Alert).ToContainTextAsync("No free lab will take");
        await Page.GetByRole(AriaRole.Checkbox, new() { Name = "P1" }).UncheckAsync();
        await Page.GetByRole(AriaRole.Checkbox, new() { Name = "P2" }).UncheckAsync();
        await Page.GetByLabel("Your name").FillAsync("planning");
        await GiveReasonAsync("Reagents are short");

        JsonNode accepted = (await Portfolio.WaitForEventsAsync("proposal-accepted", 1))[0];
        Assert.Equal("http:planning", accepted.Text("actor"));
        Assert.Equal("Reagents are short", accepted["data"].Text("reason"));
        Assert.Equal(["P3"], (await Portfolio.CommandsAsync()).Select(command => command.Text("project")));
    }

    [Fact]
    public async Task A_project_is_held_resumed_and_pinned_with_the_cost_shown_first()
    {
        await ProposeAsync();

        await Button("Hold P1").ClickAsync();
        await GiveReasonAsync("Patent review");
        await Expect(Section("The decision")).ToContainTextAsync("€14,250k");
        await Button("Resume P1").ClickAsync();
        await GiveReasonAsync("Cleared");
        await Button("Pin P3").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("It is expected to cost nothing.");
        Assert.Empty(await Portfolio.EventsAsync("task-pinned"));
        await GiveReasonAsync("The board asked");

        ILocator starts = Section("The decision").GetByRole(AriaRole.Listitem);
        await Expect(starts.Filter(new() { HasText = "P3" })).ToContainTextAsync("pinned");
        await Link("← Earlier").ClickAsync();
        await Expect(Section("The decision")).ToContainTextAsync("Nobody answered it before it was superseded.");
        await Expect(Button("Accept")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_proposal_that_is_overtaken_while_its_dialog_is_open_is_refused()
    {
        await ProposeAsync();
        await Button("Change…").ClickAsync();
        await Page.GetByLabel("Reason").WaitForAsync();

        await Portfolio.ActAsync("replan", new { reason = "News" });
        await GiveReasonAsync("As it was");

        await Expect(Alert).ToContainTextAsync("is not an open proposal");
        Assert.Empty(await Portfolio.CommandsAsync());
    }

    [Fact]
    public async Task A_what_if_is_answered_and_stores_nothing()
    {
        await ProposeAsync();
        await Link("Outlook").ClickAsync();
        ILocator chances = Section("Each project's chances").GetByRole(AriaRole.Row);
        await Expect(chances.Filter(new() { HasText = "P1" })).ToContainTextAsync(new Regex("(7[6-9]|8[0-4])%"));

        await Section("What if").GetByRole(AriaRole.Combobox).First.SelectOptionAsync("dropProject");
        await Expect(Section("What if").GetByRole(AriaRole.Combobox).Last).ToHaveValueAsync("P1");
        await Button("Work it out").ClickAsync();

        await Expect(Section("What if")).ToContainTextAsync(new Regex("changes by (about )?−€7,125k"));
        Assert.Equal(2, (await Portfolio.EventsAsync()).Length);

        // The form moves on to another project, which the answer is not about.
        await Portfolio.ActAsync("drop", new { project = "P1", reason = "Sold" });
        await Expect(Section("What if").GetByRole(AriaRole.Combobox).Last).ToHaveValueAsync("P2");
        await Expect(Section("What if")).Not.ToContainTextAsync("changes by");
    }

    [Fact]
    public async Task The_chances_keep_their_order_and_page_through_news_and_leave_out_a_held_project()
    {
        await StartOwnDaemonAsync(settings => settings with { Planner = "priority" });
        await Portfolio.StartAsync(Samples.Portfolio(projects: 17, labs: 17));
        await OpenAsync("outlook");
        ILocator names = Section("Each project's chances").GetByRole(AriaRole.Rowheader);
        await Button("Project").ClickAsync();
        await Expect(names.Nth(1)).ToHaveTextAsync("P10");
        await Page.Locator(".rz-pager-next").ClickAsync();
        await Expect(names).ToHaveTextAsync(["P8", "P9"]);

        await Portfolio.ActAsync("hold", new { project = "P8", reason = "Patent review" });

        await Expect(names).ToHaveTextAsync(["P9"]);
    }

    [Fact]
    public async Task A_form_that_is_sent_twice_acts_once()
    {
        await ProposeAsync();
        await Button("Accept").EvaluateAsync("button => { button.click(); button.click(); }");
        await Expect(Section("The decision")).ToContainTextAsync("accepted the proposal");
        await Expect(Alert).ToHaveCountAsync(0);
        await Link("Now").PressAsync("Enter");
        await Expect(Page.Locator("h1")).ToBeFocusedAsync();
        await Button("Decide again").ClickAsync();
        await Page.GetByLabel("Reason").FillAsync("News");

        await Page.GetByLabel("Reason")
            .EvaluateAsync("reason => { reason.blur(); reason.form.requestSubmit(); reason.form.requestSubmit(); }");

        await Expect(Page.GetByRole(AriaRole.Dialog)).ToHaveCountAsync(0);
        await Portfolio.WaitForEventsAsync("decision-made", 2);
        Assert.Single(await Portfolio.EventsAsync("decision-requested"));
    }

    private async Task ProposeAsync()
    {
        await Portfolio.PutAsync(Samples.Portfolio(projects: 3, extra: Approval));
        await OpenAsync("why");
        await Button("Accept").WaitForAsync();
    }
}
