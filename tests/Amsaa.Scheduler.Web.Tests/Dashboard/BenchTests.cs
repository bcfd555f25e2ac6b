using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Tests.Dashboard.Driving;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class BenchTests(Chromium chromium, SharedDaemons daemons) : BrowserTest(chromium, daemons)
{
    [Fact]
    public async Task A_technician_starts_finishes_and_declines_on_a_tablet()
    {
        await OpenBenchAsync();

        await Button("Report the start").ClickAsync();
        await Page.GetByLabel("Passed").CheckAsync();
        await Page.GetByLabel("What it cost").FillAsync("2e40");
        await Button("Report the result").ClickAsync();
        await Expect(Alert).ToContainTextAsync("cost");
        await Page.GetByLabel("What it cost").FillAsync("2.15e1");
        await Button("Report the result").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Status)).ToContainTextAsync("P1 · screen is recorded as passed.");
        await Section("P1 · tox").GetByRole(AriaRole.Button, new() { Name = "Decline" }).ClickAsync();
        await Page.GetByLabel("Why this lab cannot").FillAsync("No animals");
        await Button("Decline the task").ClickAsync();

        await Expect(Page.GetByRole(AriaRole.Heading, new() { Name = "No task for now" })).ToBeVisibleAsync();
        await Expect(Section("Earlier tasks")).ToContainTextAsync(new Regex(@"P1 · screen\s*Success"));
        JsonNode[] reports = [.. (await Portfolio.EventsAsync()).Where(e => e["data"]["report"] is not null)];
        Assert.Equal(["task-started", "task-completed", "task-declined"], reports.Select(e => e.Text("type")));
        Assert.Equal((21.5m, "clean"), ((decimal)reports[1]["data"]["cost"], reports[1]["data"].Text("outcome")));
        Assert.Equal("No animals", reports[2]["data"]["report"].Text("reason"));
    }

    [Fact]
    public async Task A_refused_report_keeps_what_was_typed_and_a_time_is_in_the_portfolios_zone()
    {
        await OpenBenchAsync("\"timeZone\": \"Asia/Tokyo\",");
        DateTime soon = DateTime.UtcNow.AddMinutes(2);
        DateTime minute = soon.AddTicks(-(soon.Ticks % TimeSpan.TicksPerMinute));
        await Button("Finish").ClickAsync();
        await Page.GetByLabel("Failed").CheckAsync();
        await Page.GetByLabel("When").FillAsync("2999-01-01T08:00");

        await Button("Report the result").ClickAsync();
        await Expect(Alert).ToContainTextAsync("in the future");
        await Page.GetByLabel("When").FillAsync($"{minute.AddHours(9):yyyy-MM-dd'T'HH:mm}");
        await Button("Report the result").ClickAsync();

        JsonNode done = (await Portfolio.WaitForEventsAsync("task-completed", 1))[0]["data"];
        Assert.Equal((false, new DateTimeOffset(minute)), ((bool)done["success"], (DateTimeOffset)done["finishedAt"]));
    }

    [Fact]
    public async Task A_double_click_reports_once_and_a_task_that_is_called_off_is_announced()
    {
        await OpenBenchAsync();
        await Button("Finish").ClickAsync();
        await Page.GetByLabel("Passed").CheckAsync();
        await Button("Report the result").ClickAsync();
        await Section("P1 · tox").WaitForAsync();

        await Button("Report the start").DispatchEventAsync("click", new { detail = 2 });
        await Button("Decline").ClickAsync();
        await Page.GetByLabel("Why this lab cannot").WaitForAsync();
        await Portfolio.ActAsync("abort", new { project = "P1", task = "tox", reason = "Contaminated" });

        await Expect(Alert).ToContainTextAsync("P1 · tox was called off (aborted");
        await Expect(Page.GetByRole(AriaRole.Status)).ToHaveCountAsync(0);
        Assert.Empty(await Portfolio.EventsAsync("task-started"));
    }

    private async Task OpenBenchAsync(string extra = "")
    {
        await Portfolio.StartAsync(Samples.Portfolio(projects: 1, labs: 1, extra: extra));
        await Page.SetViewportSizeAsync(820, 1180);
        await OpenAsync("bench");
    }
}
