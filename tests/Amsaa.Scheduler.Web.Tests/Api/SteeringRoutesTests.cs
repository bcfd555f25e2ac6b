using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Api;

public sealed class SteeringRoutesTests : StoreTest
{
    [Fact]
    public async Task An_action_is_stored_once_with_its_actor_and_reason_and_a_preview_stores_nothing()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio("a/b");
        await portfolio.StartAsync(Samples.Portfolio());
        object hold = new { project = "P1", reason = "Patent review", by = "QA\nlead" };
        async Task<JsonNode> HoldAsync(string query = "") => (await portfolio.ActAsync($"hold{query}", hold)).Expect(OK);

        JsonNode[] receipts = [await HoldAsync("?preview=true"), await HoldAsync(), await HoldAsync()];

        Assert.Equal([(false, "project-held"), (true, "project-held"), (false, null)], receipts.Select(receipt => ((bool)receipt["stored"]!, (string?)receipt["type"])));
        JsonNode held = Assert.Single(await portfolio.EventsAsync("project-held"));
        Assert.Equal(("http:QA\\u000Alead", "Patent review"), (held.Text("actor"), held["data"]!.Text("reason")));
        await portfolio.WaitForEventsAsync("decision-made", 2);
        Assert.Equal("not-allowed", (await portfolio.ActAsync("pin", hold)).Expect(Conflict).Text("code"));
        (await portfolio.ActAsync("hold", "{}")).Expect(BadRequest);
        (await portfolio.ActAsync("hold?preview=yes", hold)).Expect(BadRequest);
        (await daemon.Portfolio("other").ActAsync("hold", hold)).Expect(NotFound);
    }

    [Fact]
    public async Task Of_two_edits_from_one_definition_the_second_is_refused_though_reports_make_neither_stale()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());
        Answer definition = await portfolio.GetAsync("/definition");
        (await portfolio.PutAsync(definition.Body)).Expect(OK);
        (await portfolio.ReportAsync(Samples.Completion(commands[0]))).Expect(OK);
        string more = Samples.Portfolio(projects: 3, labs: 3);

        JsonNode preview = (await portfolio.ActAsync("preview", more)).Expect(OK);
        Assert.Equal(["lab \"Lab 3\"", "project \"P3\""], preview["differences"]!.AsArray().Select(difference => difference!.Text("place")));
        Assert.Contains("If-Match", (await portfolio.PutAsync(more)).Expect(Conflict).Text("detail"));
        (await portfolio.ReviseAsync(more, definition.ETag!, reason: "")).Expect(BadRequest);
        (await portfolio.ReviseAsync(more, "tag")).Expect(BadRequest);
        Assert.Equal(2, (await portfolio.ReviseAsync(Samples.Portfolio(projects: 1, labs: 1), definition.ETag!)).Expect(Conflict)["problems"]!.AsArray().Count);
        Assert.Empty(await portfolio.EventsAsync("portfolio-revised"));

        Answer first = await portfolio.ReviseAsync(more, definition.ETag!);
        (await portfolio.ReviseAsync(more, definition.ETag!)).Expect(OK);
        (await portfolio.ReviseAsync(Samples.Portfolio(labs: 4), definition.ETag!)).Expect(PreconditionFailed);
        (await daemon.Portfolio("other").ReviseAsync(more, "*")).Expect(PreconditionFailed);

        Assert.Equal(3, first.Expect(OK)["labs"]!.AsArray().Count);
        Assert.Single(await portfolio.EventsAsync("portfolio-revised"));
        (await portfolio.ReviseAsync(Samples.Portfolio(projects: 3, labs: 4), first.ETag!, new string('改', 4_000))).Expect(OK);
    }

    [Fact]
    public async Task The_list_shows_what_needs_attention_and_leaves_out_what_is_archived()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        (PortfolioClient live, PortfolioClient old) = (daemon.Portfolio("live"), daemon.Portfolio("old"));
        JsonNode[] commands = await live.StartAsync(Samples.Portfolio());
        (await live.ReportAsync(new { type = "lab-down", reportId = "1", lab = "Lab 1" })).Expect(OK);
        (await old.ReportAsync(Samples.Completion((await old.StartAsync(Samples.Portfolio(projects: 1)))[0], success: false))).Expect(OK);
        (await old.ActAsync("archive", new { reason = "Done" })).Expect(OK);

        JsonNode listed = Assert.Single((await daemon.GetAsync("/api/v1/portfolios")).Expect(OK).AsArray())!;

        Assert.Equal(("live", "Lab \"Lab 1\" is down, with no return date."), (listed.Text("id"), (string?)listed["attention"]![0]));
        Assert.Equal("archived", (await daemon.GetAsync("/api/v1/portfolios?archived=true")).Expect(OK)[1]!.Text("status"));
        JsonNode cancelled = Assert.Single((await live.GetAsync("/cancellations?lab=Lab 1")).Expect(OK).AsArray())!;
        Assert.Equal(("cancel-task", commands[0].Text("commandId"), "lost"), (cancelled.Text("type"), cancelled.Text("commandId"), cancelled.Text("cause")));
    }

    [Fact]
    public async Task A_forecast_allows_for_holds_and_outages_and_shows_no_stand_in()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        await portfolio.StartAsync(Samples.Portfolio(projects: 3));
        (await portfolio.ActAsync("hold", new { project = "P1", reason = "Review" })).Expect(OK);
        (await portfolio.ReportAsync(new { type = "lab-down", reportId = "1", lab = "Lab 2", taskLost = false, until = DateTimeOffset.UtcNow.AddDays(30) })).Expect(OK);

        JsonNode answer = (await portfolio.ActAsync("what-if", """{"addLab": ["Lab 2"]}""")).Expect(OK);

        Assert.Equal(["P1", "P2", "P3"], answer["after"]!["projects"]!.AsArray().Select(project => project!.Text("project")));
        Assert.Equal(0, (double)answer["after"]!["projects"]![0]!["chanceOfSuccess"]!);
    }
}
