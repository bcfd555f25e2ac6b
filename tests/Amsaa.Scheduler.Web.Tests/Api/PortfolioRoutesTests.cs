using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Api;

public sealed class PortfolioRoutesTests : StoreTest
{
    [Fact]
    public async Task Defining_again_changes_nothing_and_other_content_is_refused()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();

        Answer[] rivals = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => portfolio.PutAsync(Samples.Portfolio())));
        (await portfolio.PutAsync("// respelled\r\n" + Samples.Portfolio(extra: "\"TICK\": \"24h\","))).Expect(OK);
        (await portfolio.PutAsync(Samples.Portfolio(projects: 3))).Expect(Conflict);

        Assert.Equal([OK, OK, OK, Created], rivals.Select(answer => answer.Status).Order());
        Assert.Single(await portfolio.EventsAsync("portfolio-defined"));
    }

    [Fact]
    public async Task A_faulty_portfolio_gets_every_problem_and_is_not_stored()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();

        JsonNode refusal = (await portfolio.PutAsync(Samples.Portfolio().Replace("0.8", "0.5"))).Expect(BadRequest);
        JsonNode tooLarge = (await portfolio.PutAsync(Samples.Portfolio().PadRight((32 << 20) + 1))).Expect(RequestEntityTooLarge);

        Assert.Equal(2, refusal["problems"]!.AsArray().Count(problem => problem!.Text("place").Contains("task \"screen\"")));
        Assert.Contains("32 MB", tooLarge.Text("detail"));
        (await portfolio.GetAsync()).Expect(NotFound);
        (await portfolio.PutAsync(Samples.Portfolio().PadRight(32 << 20))).Expect(Created);
    }

    [Fact]
    public async Task Ids_are_free_text_and_never_confused()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);

        foreach (string id in new[] { "a/b", "a%2Fb", "a%252Fb", "Größe #1?", "a+b c", "x/events", "A/B", "';--", "🧪" })
        {
            JsonNode[] commands = await daemon.Portfolio(id).StartAsync(Samples.Portfolio());
            Assert.Equal(id, commands[0].Text("portfolio"));
            (await daemon.Portfolio(id).ReportAsync(Samples.Completion(commands[0]))).Expect(OK);
        }

        (await daemon.Portfolio("line\nbreak").PutAsync(Samples.Portfolio())).Expect(BadRequest);
    }

    [Fact]
    public async Task An_id_in_another_Unicode_form_is_told_so_wherever_it_stands()
    {
        const string Joined = "Gr\u00F6\u00DFe", Apart = "Gro\u0308\u00DFe";
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio(Joined);
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio(projects: 1).Replace("P1", Joined).Replace("screen", Joined).Replace("clean", Joined));
        object Report(string? commandId = null, string project = Joined, string task = Joined, string outcome = Joined, string? named = null) =>
            new { type = "task-completed", reportId = "1", portfolio = named, commandId, project, task, outcome, success = true };

        JsonNode[] refusals =
        [
            (await portfolio.ReportAsync(Report(project: Apart))).Expect(Conflict),
            (await portfolio.ReportAsync(Report(task: Apart))).Expect(Conflict),
            (await portfolio.ReportAsync(Report(outcome: Apart))).Expect(Conflict),
            (await portfolio.ReportAsync(Report(commands[0].Text("commandId"), task: Apart))).Expect(Conflict),
            (await portfolio.ReportAsync(Report(named: Apart))).Expect(BadRequest),
            (await daemon.Portfolio(Apart).ReportAsync(Report())).Expect(NotFound),
        ];

        Assert.All(refusals, refusal => Assert.EndsWith(
            @"Unicode normal form, and ids are compared exactly: write ""Gr\u00F6\u00DFe"", not ""Gro\u0308\u00DFe"".", refusal.Text("detail")));
        Assert.EndsWith($"Did you mean \"{Joined}\"?", (await portfolio.ReportAsync(Report(project: "Gr\u00FC\u00DFe"))).Expect(Conflict).Text("detail"));
        (await portfolio.ReportAsync(Report())).Expect(OK);
    }

    [Fact]
    public async Task A_report_is_stored_once_and_a_rejection_is_kept()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());

        Answer[] answers = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => portfolio.ReportAsync(Samples.Completion(commands[0]))));
        JsonNode rejection = (await portfolio.ReportAsync(Samples.Completion(commands[0], success: false))).Expect(Conflict);
        (await portfolio.ReportAsync("{}")).Expect(BadRequest);
        (await portfolio.ReportAsync(new string(' ', 1 << 20))).Expect(RequestEntityTooLarge);
        (await portfolio.ReportAsync(Samples.Completion(commands[1]))).Expect(OK);

        Assert.All(answers, answer => Assert.Equal(3, (int)answer.Expect(OK)["version"]!));
        Assert.Single(answers, answer => !(bool)answer.Expect(OK)["repeat"]!);
        Assert.Equal("report-id-reused", rejection.Text("code"));
        Assert.Equal(rejection.Text("detail"), Assert.Single(await portfolio.EventsAsync("report-rejected"))["data"]!.Text("reason"));
        Assert.Equal(2, (await portfolio.EventsAsync("task-completed")).Length);
        Assert.DoesNotContain(await portfolio.CommandsAsync(), command => command.Text("task") == "screen");
    }

    [Fact]
    public async Task The_past_can_be_read_by_version_time_and_page()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        PortfolioClient portfolio = daemon.Portfolio();
        JsonNode[] commands = await portfolio.StartAsync(Samples.Portfolio());
        Answer then = await portfolio.GetAsync() with { ETag = null };
        DateTimeOffset recordedAt = then.Expect(OK)["recordedAt"]!.GetValue<DateTimeOffset>();
        Assert.Equal(commands[1].ToJsonString(), (await portfolio.GetAsync($"/commands?lab={commands[1]["lab"]}")).Expect(OK).AsArray().Single()!.ToJsonString());
        await portfolio.ReportAsync(Samples.Completion(commands[0]));
        await portfolio.WaitForStatusAsync("running");

        Assert.Equal(then, await portfolio.GetAsync("?at=2"));
        Assert.Equal(then, await portfolio.GetAsync($"?at={recordedAt.ToOffset(TimeSpan.FromHours(2)):O}"));
        Assert.Equal(1, (int)(await portfolio.GetAsync($"?at={recordedAt.AddMicroseconds(-1).UtcDateTime:O}")).Expect(OK)["version"]!);
        Assert.Equal([2, 3], (await portfolio.GetAsync("/events?from=2&limit=2")).Expect(OK).AsArray().Select(e => (int)e!["version"]!));
        Assert.Equal(then, await portfolio.GetAsync($"?at={recordedAt.UtcDateTime.AddHours(2):yyyy-MM-dd HH:mm:ss.ffffff}+0200"));
        Assert.Equal(await portfolio.GetAsync(), await portfolio.GetAsync("?at="));
        Assert.Equal(await portfolio.GetAsync("/commands"), await portfolio.GetAsync("/commands?lab="));
        Assert.Equal(await portfolio.GetAsync("/events"), await portfolio.GetAsync("/events?from=&limit="));
        Assert.Equal(await portfolio.GetAsync("/events"), await portfolio.GetAsync("/events?limit=99999999999"));
        Assert.Empty((await portfolio.GetAsync("/events?from=5")).Expect(OK).AsArray());
    }

    [Fact]
    public async Task Every_error_is_a_problem_that_says_what_is_wrong()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        await daemon.Portfolio().StartAsync(Samples.Portfolio());
        (string Path, HttpStatusCode Status, string Detail)[] errors =
        [
            ("other", NotFound, "no portfolio \"other\""),
            ("other/commands", NotFound, "no portfolio"),
            ("other/events", NotFound, "no portfolio"),
            ("discovery?at=99", NotFound, "at \"99\""),
            ("discovery?at=2001-01-01T00:00:00Z", NotFound, "at \"2001"),
            ("discovery?at=2027-01-04T08:00:00", BadRequest, "with its offset"),
            ("discovery?at=0", BadRequest, "version from 1"),
            ("discovery/commands?lab=lab%201", NotFound, "Did you mean \"Lab 1\"?"),
            ("discovery/events?limit=-1", BadRequest, "negative"),
            ("discovery/events?limit=1.5", BadRequest, "limit cannot be \"1.5\". Give"),
            ("discovery/events?from=first", BadRequest, "from cannot be \"first\". Give"),
            ("discovery/reports", MethodNotAllowed, "No route"),
            ("discovery/nothing", NotFound, "No route"),
        ];

        foreach (var (path, status, detail) in errors)
        {
            Assert.Contains(detail, (await daemon.GetAsync($"/api/v1/portfolios/{path}")).Expect(status).Text("detail"));
        }

        (await daemon.Portfolio("other").ReportAsync(new { type = "task-started", reportId = "1", commandId = "c" })).Expect(NotFound);
    }

    [Fact]
    public async Task The_OpenAPI_document_is_the_published_one()
    {
        await using HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath);
        string published = await File.ReadAllTextAsync(Repository.PathOf("docs/openapi.json"), TestContext.Current.CancellationToken);

        // Routes are promises. After adding to them, save /openapi/v1.json over the published file.
        Assert.Equal(JsonNode.Parse(published)!.ToString(), (await daemon.GetAsync("/openapi/v1.json")).Expect(OK).ToString());
    }
}
